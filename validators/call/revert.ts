import { dataLength, dataSlice, ErrorFragment } from "ethers";
import { decodeValues } from "../../src/sdk/abi/decode.js";
import { parseError } from "../../src/sdk/abi/signatures.js";
import type { InputValue } from "../../src/sdk/index.js";

/** The value of the `reverts` option. */
export type Reverts = true | { message?: string; error?: string };

const ERROR_STRING = ErrorFragment.from("Error(string)");

/** The error that the revert must carry; undefined when any revert will do. */
export function wantedError(reverts: Reverts): ErrorFragment | undefined {
  if (reverts === true) return undefined;
  return reverts.error === undefined ? ERROR_STRING : parseError(reverts.error, "reverts");
}

/** The error's arguments, or undefined when the data is not the wanted revert. */
export function matchRevert(reverts: Reverts, data: string): InputValue[] | undefined {
  const fragment = wantedError(reverts);
  if (reverts === true || !fragment) return [];
  if (dataLength(data) < 4 || dataSlice(data, 0, 4) !== fragment.selector) return undefined;
  const values = decodeValues(fragment.inputs, dataSlice(data, 4));
  return reverts.message === undefined || values?.[0] === reverts.message ? values : undefined;
}

export function describeRevert(reverts: Reverts): string {
  return reverts === true ? "revert" : `revert with ${reverts.error ?? `"${reverts.message}"`}`;
}
