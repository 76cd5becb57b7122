import { type Provider, ZeroHash } from "ethers";
import { UsageError } from "../../errors.js";
import { DATA_VERSION, encodeRequest } from "../../functions/request.js";
import { routerInterface } from "../../functions/router.js";
import type { BoundContract } from "../../sdk/client/contract.js";
import { TimeoutError } from "../../sdk/client/errors.js";
import { poll } from "../../sdk/client/polling.js";
import { duration, matching, oneOf } from "../../settings/setting.js";
import { readTextFile } from "../../text/file.js";
import { withProgress } from "../on-chain/connect.js";
import { formatCoins, plain, table } from "../on-chain/text.js";
import { readArgument } from "../on-chain/values.js";
import { EXIT, print } from "../output.js";
import { subscriptionIdOf, withRouter } from "./connect.js";
import type { RouterFlags } from "./flags.js";
import { readSubscription } from "./run-subscription.js";

export interface RequestFlags extends RouterFlags {
  subscription: string;
  arg?: string[];
  bytesArg?: string[];
  withSecrets?: boolean;
  returns?: string;
  timeout: string;
}

interface Processed {
  totalCostJuels: bigint;
  response: string;
  err: string;
}

const TYPES = ["uint256", "int256", "string", "bytes"] as const;
const MAX_REQUEST_BYTES = 32_768;
/** A provider's logs may trail its head by this much, and some providers read no more than ten blocks at once. */
const OVERLAP_BLOCKS = 4;

const hexBytes = matching(/^0x([\da-f]{2})*$/i, "0x and pairs of hex digits, such as 0x01f4");
const textOf = (hex: string) => Buffer.from(hex.slice(2), "hex").toString();

function likelyTypeOf(response: string): (typeof TYPES)[number] {
  if (/^[^\p{Cc}\uFFFD]+$/u.test(textOf(response))) return "string";
  return response.length === 66 ? "uint256" : "bytes";
}

/** Null where the response is too long to be a number. */
function decode(response: string, type: (typeof TYPES)[number]): string | null {
  if (type === "string") return textOf(response);
  if (type === "bytes") return response;
  if (response.length > 66) return null;
  const value = BigInt(`0x0${response.slice(2)}`);
  return `${type === "int256" ? BigInt.asIntN(256, value) : value}`;
}

/** Gives the function that looks once for the answer, from where the last look ended. */
function lookFor(router: BoundContract, provider: Provider, requestId: string, firstBlock: number) {
  const topics = routerInterface.encodeFilterTopics("RequestProcessed", [requestId]);
  let fromBlock = firstBlock;
  return async () => {
    const toBlock = Math.min(await provider.getBlockNumber(), fromBlock + 2 * OVERLAP_BLOCKS + 1);
    const logs = await provider.getLogs({ address: router.address, topics, fromBlock, toBlock });
    fromBlock = Math.max(fromBlock, toBlock - OVERLAP_BLOCKS);
    return router.events<Processed>(logs, "RequestProcessed")[0];
  };
}

/** The key is its own consumer, so a source can be tried on the real service before any contract exists. */
export async function request(file: string, flags: RequestFlags): Promise<void> {
  const id = subscriptionIdOf(flags.subscription);
  const timeoutMs = readArgument("--timeout", flags.timeout, duration);
  const returns = flags.returns === undefined ? undefined : readArgument("--returns", flags.returns, oneOf(...TYPES));
  const source = readTextFile(file, { maxBytes: MAX_REQUEST_BYTES });
  if (source.trim() === "") throw new UsageError(`${file} is empty. Check that it is the right file.`);
  const bytesArgs = (flags.bytesArg ?? []).map((text) => readArgument("--bytes-arg", text, hexBytes));
  const data = encodeRequest({ source, args: flags.arg ?? [], bytesArgs, wantsSecrets: flags.withSecrets ?? false });

  const { requestId, answer } = await withRouter(flags, "ORG_PRIVATE_KEY", async (router, sender) => {
    const [own, { owner, consumers }] = [(await sender.address()).toLowerCase(), await readSubscription(router, id)];
    if (own === owner && !consumers.includes(own)) {
      await router.send("make this key a consumer", { method: "addConsumer", args: [id, own] }, withProgress);
    }
    const call = { method: "sendRequest", args: [id, data, DATA_VERSION, 0, ZeroHash] };
    const receipt = await router.send("ask", call, withProgress);
    const { requestId } = router.event<{ requestId: string }>(receipt, "OracleRequest");
    console.error(`Made request ${requestId}; waiting for its answer…`);
    // A failed look proves nothing: the request is out.
    const look = lookFor(router, sender.provider, requestId, receipt.blockNumber);
    return { requestId, answer: await poll(() => look().catch(() => undefined), { timeoutMs, pollMs: 500 }) };
  });
  if (!answer) {
    throw new TimeoutError(`Request ${requestId} has no answer yet, and stays open. Check that the service runs.`);
  }

  const { totalCostJuels: cost, response: result, err } = answer;
  if (err !== "0x") {
    process.exitCode = EXIT.error;
    const error = textOf(err);
    return print(flags, { requestId, error, cost }, table({ error: plain(error), cost: formatCoins(cost) }));
  }
  const type = returns ?? likelyTypeOf(result);
  const decoded = decode(result, type);
  const rows = { result, [type]: plain(decoded ?? "none: it is over 32 bytes", Infinity), cost: formatCoins(cost) };
  print(flags, { requestId, result, type, decoded, cost }, table(rows));
}
