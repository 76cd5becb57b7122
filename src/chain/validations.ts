import { id as hashText, TypedDataEncoder } from "ethers";
import { chunks } from "../chunks.js";
import type { BlockHeader, Log } from "../sdk/chain-reader.js";
import type { Outcome } from "../sdk/verdict.js";
import { type InstanceFacts, readInstance } from "./instances.js";
import { hashHex } from "./keccak.js";
import {
  type ChainNews,
  type ChainRequest,
  type RequestKey,
  type RequestKind,
  type Result,
  STANDINGS,
} from "./kind.js";
import { callIn, type Oracle, oracleInterface } from "./oracle.js";
import { RpcError, type Rpc } from "./types.js";
import { addressOf, bytesAt, decimalOf, numberAt, toWord, wordAt } from "./words.js";

/** A validation's `details`; null when there are none. */
export interface ValidationDetails {
  outsidePeriod?: "before" | "after";
}

export const OUTCOME_CODES: Record<Outcome, number> = { pass: 1, fail: 2, error: 3 };

const TYPES = {
  Results: [{ name: "results", type: "Result[]" }],
  Result: [
    { name: "requestId", type: "bytes32" },
    { name: "outcome", type: "uint8" },
  ],
};
const RESULT_TYPEHASH = hashText("Result(bytes32 requestId,uint8 outcome)").slice(2);
const RESULTS_TYPEHASH = hashText("Results(Result[] results)Result(bytes32 requestId,uint8 outcome)").slice(2);

/** A result's slot, event and calldata, and crediting a fee back, with room to spare. */
const RESULT_GAS = 14_000;
const FEE_GAS = 32_000;
/** What the contract wants at hand beyond the allowance, and its record of a failed delivery. */
const DELIVERY_GAS = 45_000 + 10_000;
const CACHED_INSTANCES = 50_000;

const topicOf = (name: string) => oracleInterface.getEvent(name)?.topicHash;
const selectorOf = (name: string) => oracleInterface.getFunction(name)?.selector;
const TOPICS = {
  requested: topicOf("ValidationRequested"),
  settled: topicOf("ValidationSettled"),
  undelivered: topicOf("DeliveryFailed"),
  delivered: topicOf("PassDelivered"),
  bound: topicOf("InstanceConfigured"),
  signers: topicOf("SignersChanged"),
};
const SUBMIT = selectorOf("submit");
const GET_STATUSES = selectorOf("getStatuses");

function encodeList(requests: (RequestKey & { outcome?: Outcome })[]): string {
  const encode = ({ requestId, validationId, claimer, outcome }: (typeof requests)[number]) =>
    requestId.slice(2) +
    toWord(BigInt(validationId ?? 0)) +
    toWord(claimer) +
    toWord(outcome ? OUTCOME_CODES[outcome] : 0);
  return toWord(requests.length) + requests.map(encode).join("");
}

function encodeSubmit(results: Result[], signatures: string[]): string {
  const list = encodeList(results);
  const signed = oracleInterface.getAbiCoder().encode(["bytes[]"], [signatures]).slice(66);
  return `${SUBMIT}${toWord(64)}${toWord(64 + list.length / 2)}${list}${signed}`;
}

function readRequest(log: Log, { organization, period }: InstanceFacts): ChainRequest {
  const [, requestId = "", validationId = "", claimer = ""] = log.topics;
  const requestedAt = numberAt(log.data, 3);
  const outsidePeriod = period && (requestedAt < period.start ? "before" : requestedAt > period.end && "after");
  return {
    kind: "validation",
    requestId,
    validationId: decimalOf(validationId),
    claimer: addressOf(claimer),
    details: outsidePeriod ? JSON.stringify({ outsidePeriod } satisfies ValidationDetails) : null,
    sequence: numberAt(log.data, 0),
    lane: organization,
    configHash: `0x${wordAt(log.data, 2)}`,
    input: bytesAt(log.data, 5),
    blockNumber: log.blockNumber,
    blockHash: log.blockHash,
    transactionHash: log.transactionHash,
    requestedAt,
    expiresAt: numberAt(log.data, 4),
  };
}

/** Claimers' requests to the oracle contract. */
export function createValidations(rpc: Rpc, oracle: Oracle): RequestKind {
  const domain = { name: "ValidatorOracle", version: "1", chainId: oracle.chainId, verifyingContract: oracle.address };
  const separator = TypedDataEncoder.hashDomain(domain).slice(2);
  const passGas = RESULT_GAS + FEE_GAS + Math.ceil((oracle.callbackGas * 64) / 63) + DELIVERY_GAS;
  /** By the topic that holds the id. */
  const instances = new Map<string, InstanceFacts>();

  async function learnInstances(logs: Log[], head: BlockHeader): Promise<void> {
    if (instances.size > CACHED_INSTANCES) instances.clear();
    const asked = logs.filter(({ topics }) => topics[0] === TOPICS.requested).map(({ topics }) => topics[2] ?? "");
    const unknown = [...new Set(asked)].filter((topic) => !instances.has(topic));
    for (const topics of chunks(unknown, 8)) {
      const learn = async (topic: string) =>
        instances.set(topic, await readInstance(rpc, oracle, decimalOf(topic), head));
      await Promise.all(topics.map(learn));
    }
  }

  async function decode(logs: Log[], head: BlockHeader): Promise<ChainNews> {
    await learnInstances(logs, head);
    const news: ChainNews = { requests: [], settlements: [], deliveries: [], bindings: [], signersChanged: false };
    logs.forEach((log, at) => {
      const { blockNumber, transactionHash, logIndex } = log;
      const [topic, first = "", second = "", third = ""] = log.topics;
      const instance = topic === TOPICS.requested && instances.get(second);
      if (instance) {
        news.requests.push(readRequest(log, instance));
      } else if (topic === TOPICS.settled) {
        // A callback that fails leaves no logs, so its failure comes right after its settlement.
        const next = logs[at + 1];
        const failed = next && next.topics[0] === TOPICS.undelivered && next.logIndex === logIndex + 1;
        const outcome = STANDINGS[numberAt(log.data, 0)] as Outcome;
        const deliveryFailure = failed ? bytesAt(next.data, 0) : null;
        news.settlements.push({ requestId: first, outcome, deliveryFailure, blockNumber, transactionHash });
      } else if (topic === TOPICS.delivered) {
        news.deliveries.push({
          validationId: decimalOf(first),
          claimer: addressOf(second),
          blockNumber,
          transactionHash,
        });
      } else if (topic === TOPICS.bound) {
        const [validationId, organization] = [decimalOf(first), decimalOf(second)];
        news.bindings.push({ validationId, organization, configHash: third, blockNumber, logIndex });
      } else if (topic === TOPICS.signers) {
        news.signersChanged = true;
      }
    });
    return news;
  }

  return {
    name: "validation",
    address: oracle.address,
    deployedAt: oracle.deployedAt,
    operatorPays: true,
    count: async (block) => numberAt(await oracle.read("getCounters", [], block), 0),
    decode,
    async standings(requests, block) {
      const data = `${GET_STATUSES}${toWord(32)}${encodeList(requests)}`;
      const codes = Buffer.from(bytesAt(await callIn(rpc, { to: oracle.address, data }, block), 0).slice(2), "hex");
      const standings = Array.from(codes).flatMap((code) => STANDINGS[code] ?? []);
      if (standings.length !== requests.length) throw new RpcError("outage", "the provider garbled getStatuses");
      return standings;
    },
    forget: () => instances.clear(),
    signable(results) {
      const signed = results.map(({ requestId, outcome }) => ({ requestId, outcome: OUTCOME_CODES[outcome] }));
      const hashes = signed.map(({ requestId, outcome }) =>
        hashHex(RESULT_TYPEHASH + requestId.slice(2) + toWord(outcome)),
      );
      const message = hashHex(RESULTS_TYPEHASH + hashHex(hashes.join("")));
      return {
        digest: `0x${hashHex(`1901${separator}${message}`)}`,
        typedData: () => ({ domain, types: TYPES, message: { results: signed } }),
      };
    },
    encodeSubmit,
    weigh: ({ outcome }) => ({
      gas: outcome === "pass" ? passGas : RESULT_GAS + (outcome === "error" ? FEE_GAS : 4000),
      bytes: 128,
    }),
  };
}
