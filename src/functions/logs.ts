import type { ChainNews, ChainRequest, RequestKey, Settlement } from "../chain/kind.js";
import { addressOf, bytesAt, numberAt, wordAt } from "../chain/words.js";
import type { Log } from "../sdk/chain-reader.js";
import { routerInterface } from "./router.js";
import { laneOf } from "./subscriptions.js";

/** A Functions request's `details`. */
export interface FunctionsDetails {
  /** In decimal. */
  subscriptionId: string;
  /** The subscription's, when the request was made. */
  owner: string;
  dataVersion: number;
  callbackGasLimit: number;
  /** The price at which the request has reserved its gas, in wei. */
  maxGasPrice: string;
  maxResponseBytes: number;
}

export const detailsOf = ({ details }: RequestKey) => JSON.parse(details ?? "{}") as FunctionsDetails;

const [REQUESTED, COUNTED, PROCESSED] = ["OracleRequest", "RequestCounted", "RequestProcessed"].map(
  (name) => routerInterface.getEvent(name)?.topicHash,
);

const decimalAt = (data: string, index: number) => BigInt(`0x${wordAt(data, index)}`).toString();

function readRequest({ topics, data, blockNumber, blockHash, transactionHash }: Log, counted: Log): ChainRequest {
  const [, requestId = "", consumer = ""] = topics;
  const details: FunctionsDetails = {
    subscriptionId: decimalAt(data, 1),
    owner: addressOf(wordAt(data, 2)),
    dataVersion: numberAt(data, 4),
    callbackGasLimit: numberAt(data, 6),
    maxGasPrice: decimalAt(counted.data, 2),
    maxResponseBytes: numberAt(counted.data, 3),
  };
  return {
    kind: "functions",
    requestId,
    validationId: null,
    claimer: addressOf(consumer),
    details: JSON.stringify(details),
    sequence: numberAt(counted.data, 0),
    lane: laneOf(details.subscriptionId),
    configHash: null,
    input: bytesAt(data, 3),
    blockNumber,
    blockHash,
    transactionHash,
    requestedAt: numberAt(counted.data, 1),
    // The commitment's last field.
    expiresAt: numberAt(data, 17),
  };
}

function readSettlement({ topics, data, blockNumber, transactionHash }: Log): Settlement {
  return {
    requestId: topics[1] ?? "",
    outcome: bytesAt(data, 4) === "0x" ? "pass" : "error",
    deliveryFailure: numberAt(data, 2) === 0 ? null : bytesAt(data, 5),
    blockNumber,
    transactionHash,
  };
}

/** A request with only one of its two logs is left out, so that the watcher finds it missing and reads it again. */
export function readLogs(logs: Log[]): ChainNews {
  const named = (topic: string | undefined) => logs.filter(({ topics }) => topics[0] === topic);
  const counts = new Map(named(COUNTED).map((log) => [log.topics[1], log]));
  const requests = named(REQUESTED).flatMap((log) => {
    const counted = counts.get(log.topics[1]);
    return counted?.blockHash === log.blockHash ? [readRequest(log, counted)] : [];
  });
  const settlements = named(PROCESSED).map(readSettlement);
  return { requests, settlements, deliveries: [], bindings: [], signersChanged: false };
}
