import { id as hashText, TypedDataEncoder } from "ethers";
import { hashHex } from "../chain/keccak.js";
import { type RequestKind, type Result, STANDINGS } from "../chain/kind.js";
import { RpcError } from "../chain/types.js";
import { bytesAt, numberAt, toWord } from "../chain/words.js";
import type { Log } from "../log.js";
import type { ReadMarket } from "../submit/market.js";
import { BROKE_DOWN } from "./answer.js";
import { detailsOf, readLogs } from "./logs.js";
import { createPriceGuard } from "./prices.js";
import { type Router, routerInterface } from "./router.js";

const TYPES = {
  Results: [{ name: "results", type: "Result[]" }],
  Result: [
    { name: "requestId", type: "bytes32" },
    { name: "failed", type: "bool" },
    { name: "answer", type: "bytes" },
  ],
};
const RESULT_TYPE = "Result(bytes32 requestId,bool failed,bytes answer)";
const RESULT_TYPEHASH = hashText(RESULT_TYPE).slice(2);
const RESULTS_TYPEHASH = hashText(`Results(Result[] results)${RESULT_TYPE}`).slice(2);

/**
 * The router's own work for a result, with room to spare. It also holds what a batch needs here and not at the oracle
 * contract: reading up to 31 signers, and crediting a fee and a repayment.
 */
const RESULT_GAS = 180_000;
const BYTE_GAS = 45;
/** A result's offset, its three fields, and its answer's length and padding. */
const RESULT_BYTES = 6 * 32;

function onChain({ requestId, outcome, answer }: Result) {
  return { requestId, failed: outcome !== "pass" || answer === null, answer: answer ?? BROKE_DOWN };
}

/** Consumers' requests to the router. */
export function createFunctionsKind(parts: { router: Router; market: ReadMarket; log: Log }): RequestKind {
  const { router } = parts;
  const domain = { name: "FunctionsRouter", version: "1", chainId: router.chainId, verifyingContract: router.address };
  const separator = TypedDataEncoder.hashDomain(domain).slice(2);

  return {
    name: "functions",
    address: router.address,
    deployedAt: router.deployedAt,
    operatorPays: false,
    count: async (block) => numberAt(await router.read("getCounters", [], block), 3),
    decode: (logs) => Promise.resolve(readLogs(logs)),
    async standings(requests, block) {
      const reply = await router.read("getStatuses", [requests.map(({ requestId }) => requestId)], block);
      const codes = Buffer.from(bytesAt(reply, 0).slice(2), "hex");
      if (codes.length !== requests.length) throw new RpcError("outage", "the provider garbled getStatuses");
      return Array.from(codes, (code) => STANDINGS[code] ?? "superseded");
    },
    forget() {},
    signable(results) {
      const signed = results.map(onChain);
      const hashes = signed.map(({ requestId, failed, answer }) =>
        hashHex(RESULT_TYPEHASH + requestId.slice(2) + toWord(Number(failed)) + hashHex(answer.slice(2))),
      );
      return {
        digest: `0x${hashHex(`1901${separator}${hashHex(RESULTS_TYPEHASH + hashHex(hashes.join("")))}`)}`,
        typedData: () => ({ domain, types: TYPES, message: { results: signed } }),
      };
    },
    encodeSubmit: (results, signatures) =>
      routerInterface.encodeFunctionData("submit", [results.map(onChain), signatures]),
    weigh(result) {
      const answerBytes = onChain(result).answer.length / 2 - 1;
      const allowance = Math.ceil((detailsOf(result).callbackGasLimit * 64) / 63);
      return { gas: RESULT_GAS + allowance + BYTE_GAS * answerBytes, bytes: RESULT_BYTES + answerBytes };
    },
    mustWait: createPriceGuard(parts),
  };
}
