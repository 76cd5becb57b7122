import { readPeriod } from "../chain/instances.js";
import { oracleInterface } from "../chain/oracle.js";
import { addressOf, bytesAt, numberAt, wordAt } from "../chain/words.js";
import { chunks } from "../chunks.js";
import { decodeInput } from "../configs/input.js";
import type { ChainReader, Log } from "./chain-reader.js";
import type { InputDeclaration, InputValue } from "./validator.js";

/** A request as the chain records it, with where it stood at the block that is read. */
export interface PastRequest {
  requestId: string;
  claimer: string;
  sequence: number;
  configHash: string;
  requestedAt: number;
  blockNumber: number;
  blockHash: string;
  logIndex: number;
  /** Undefined when it cannot be decoded. */
  input: Record<string, InputValue> | undefined;
  /** `closed` covers a fail, an error and expiry. */
  standing: "passed" | "pending" | "closed";
}

interface Blocks {
  fromBlock: number;
  toBlock: number;
}

/** By the contract's `Status`. A pass or a pending request is always its claimer's latest, so `Unknown` is closed. */
const STANDINGS = ["closed", "passed", "closed", "closed", "pending", "closed", "passed"] as const;
const STATUSES_AT_ONCE = 500;

/** What the oracle contract knows of one instance, at the reader's block. */
export function createOracleHistory(chain: ChainReader, oracle: string, validationId: bigint) {
  async function read(name: string, args: unknown[] = []): Promise<string> {
    const { reverted, data } = await chain.call({ to: oracle, data: oracleInterface.encodeFunctionData(name, args) });
    if (reverted || data === "0x") throw new Error(`the oracle contract at ${oracle} did not answer ${name}`);
    return data;
  }

  function logsOf(event: string, indexed: unknown[], blocks: Blocks): Promise<Log[]> {
    return chain.getLogs({ address: oracle, topics: oracleInterface.encodeFilterTopics(event, indexed), ...blocks });
  }

  async function withStandings(logs: Log[], declarations: InputDeclaration[]): Promise<PastRequest[]> {
    const keys = logs.map(({ topics: [, requestId = "", , claimer = ""] }) => ({
      requestId,
      claimer: addressOf(claimer),
    }));
    const asked = keys.map((key) => ({ ...key, validationId, outcome: 0 }));
    const statuses = Buffer.from(bytesAt(await read("getStatuses", [asked]), 0).slice(2), "hex");
    return logs.map(({ data, blockNumber, blockHash, logIndex }, index) => {
      const [key, standing] = [keys[index], STANDINGS[statuses[index] ?? -1]];
      if (!key || !standing) throw new Error("the provider garbled getStatuses");
      return {
        ...key,
        sequence: numberAt(data, 0),
        configHash: `0x${wordAt(data, 2)}`,
        requestedAt: numberAt(data, 3),
        blockNumber,
        blockHash,
        logIndex,
        input: standing === "closed" ? undefined : decode(declarations, bytesAt(data, 5)),
        standing,
      };
    });
  }

  return {
    /** Zero when there is no such instance. */
    configHash: async () => `0x${wordAt(await read("getInstance", [validationId]), 0)}`,

    bindings: (blocks: Blocks) => logsOf("InstanceConfigured", [validationId], blocks),

    /** In the chain's order. A closed request's input is not decoded. */
    async requests(blocks: Blocks, declarations: InputDeclaration[]): Promise<PastRequest[]> {
      const requests = [];
      for (const logs of chunks(await logsOf("ValidationRequested", [null, validationId], blocks), STATUSES_AT_ONCE)) {
        requests.push(...(await withStandings(logs, declarations)));
      }
      return requests;
    },

    /** The time before which a request fails without being judged; 0 where the manager gives none. */
    async opensAt(): Promise<number> {
      const period = await readPeriod(validationId, async (data) => {
        const reply = await chain.call({ to: addressOf(await read("MANAGER")), data });
        return reply.reverted ? undefined : reply.data;
      });
      return period?.start ?? 0;
    },
  };
}

export type OracleHistory = ReturnType<typeof createOracleHistory>;

function decode(declarations: InputDeclaration[], hex: string): PastRequest["input"] {
  try {
    return decodeInput(declarations, hex);
  } catch {
    return undefined;
  }
}
