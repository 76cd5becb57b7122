import { concat, keccak256, type ParamType } from "ethers";
import { encodeValues } from "../../src/sdk/abi/values.js";
import type { InputValue } from "../../src/sdk/index.js";

/** Hashed twice, so that no inner node can pass for a leaf. */
export function leafOf(types: readonly ParamType[], values: InputValue[]): string {
  return keccak256(keccak256(encodeValues(types, values)));
}

/** Hashes are in lower case, so their order as texts is their order as numbers. */
export function parentOf(left: string, right: string): string {
  return keccak256(concat([left, right].sort()));
}

/** A dumped tree lists its nodes level by level from the root, so the leaves are the second half. */
export function leavesOf(nodes: string[]): string[] {
  return nodes.slice(Math.floor(nodes.length / 2));
}

export function isSoundTree(nodes: string[]): boolean {
  const inner = nodes.slice(0, Math.floor(nodes.length / 2));
  const isParent = (node: string, index: number) => node === parentOf(nodes[2 * index + 1]!, nodes[2 * index + 2]!);
  return nodes.length % 2 === 1 && inner.every(isParent);
}
