import { concat, type EventFragment, getBytes, keccak256, type ParamType, toUtf8Bytes } from "ethers";
import { decodeValues } from "../../src/sdk/abi/decode.js";
import { encodeValues } from "../../src/sdk/abi/values.js";
import type { InputValue, Log } from "../../src/sdk/index.js";

/** An indexed value of such a type is logged only as a hash. */
export function isHashed(type: ParamType): boolean {
  return Boolean(type.indexed) && ["string", "bytes", "array", "tuple"].includes(type.baseType);
}

export function topicOf(type: ParamType, value: InputValue): string {
  if (!isHashed(type)) return encodeValues([type.type], [value]);
  return keccak256(type.isArray() || type.isTuple() ? inPlace(type, value) : rawBytes(type, value));
}

/** The encoding that Solidity hashes for an indexed list or struct: members padded to words, no lengths or offsets. */
function inPlace(type: ParamType, value: InputValue): string {
  if (Array.isArray(value)) {
    return concat(value.map((member, index) => inPlace(type.arrayChildren ?? type.components![index]!, member)));
  }
  if (type.type !== "string" && type.type !== "bytes") return encodeValues([type.type], [value]);
  const bytes = rawBytes(type, value);
  return concat([bytes, new Uint8Array((32 - (bytes.length % 32)) % 32)]);
}

function rawBytes(type: ParamType, value: InputValue): Uint8Array {
  return type.type === "string" ? toUtf8Bytes(value as string) : getBytes(value as string);
}

/**
 * The event's arguments in order, or undefined for a log of another shape: ERC-20's Transfer and ERC-721's share a
 * first topic, and differ only in what is indexed.
 */
export function decodeLog(event: EventFragment, log: Log): InputValue[] | undefined {
  const topics = log.topics.slice(event.anonymous ? 0 : 1);
  const unindexed = event.inputs.filter(({ indexed }) => !indexed);
  if (topics.length + unindexed.length !== event.inputs.length) return undefined;
  const fromData = decodeValues(unindexed, log.data);
  const values = event.inputs.map((type) => {
    if (!type.indexed) return fromData?.shift();
    const topic = topics.shift() ?? "0x";
    return isHashed(type) ? topic : decodeValues([type], topic)?.[0];
  });
  return values.every((value) => value !== undefined) ? values : undefined;
}
