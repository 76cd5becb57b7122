import type { Log } from "../sdk/chain-reader.js";
import { suggestedRange } from "./classify.js";
import { getLogs, type LogRange } from "./reads.js";
import { type Rpc, RpcError } from "./types.js";

export interface LogWindow {
  /** The logs from `fromBlock` up to the `toBlock` that is returned, which is as far as the provider allows. */
  read(filter: LogRange): Promise<{ logs: Log[]; toBlock: number }>;
}

/** A time-out on fewer blocks than this is the provider's fault, not the range's. */
const WIDE_RANGE = 16;
const FULL_READS_TO_GROW = 4;
const GROWTH = 1.25;

/** Some providers suggest the very range that they refused. */
function narrowerRange(refused: number, message: string): number {
  const suggested = suggestedRange(message) ?? refused;
  return suggested < refused ? suggested : Math.ceil(refused / 2);
}

/** Learns how many blocks the provider serves in one call. */
export function createLogWindow({ rpc, maxRange }: { rpc: Pick<Rpc, "call" | "distrust">; maxRange: number }) {
  let size = maxRange;
  let fullReads = 0;

  function resize(blocks: number) {
    size = Math.min(blocks, maxRange);
    fullReads = 0;
  }

  const read: LogWindow["read"] = async (filter) => {
    const sizeBefore = size;
    for (;;) {
      const toBlock = Math.min(filter.toBlock, filter.fromBlock + size - 1);
      const blocks = toBlock - filter.fromBlock + 1;
      try {
        const logs = await getLogs(rpc, { ...filter, toBlock });
        if (blocks === size && ++fullReads >= FULL_READS_TO_GROW) resize(Math.ceil(size * GROWTH));
        return { logs, toBlock };
      } catch (error) {
        if (!(error instanceof RpcError)) throw error;
        // The caller backs off before the narrower range is tried, since the provider may simply be down.
        if (error.more.timedOut && blocks >= WIDE_RANGE) resize(Math.ceil(blocks / 2));
        if (error.kind !== "range") throw error;
        if (blocks > 1) {
          resize(narrowerRange(blocks, error.message));
          continue;
        }
        resize(sizeBefore);
        rpc.distrust("it refuses the logs of a single block");
        throw new RpcError(
          "unsupported",
          `eth_getLogs seems to be switched off: even one block is refused (${error.message}). Use a provider that serves logs.`,
        );
      }
    }
  };
  return { read };
}
