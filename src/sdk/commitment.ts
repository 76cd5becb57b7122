import { keccak256, ParamType, toBeHex } from "ethers";
import { isRecord, type Json } from "../json.js";
import { AbiProblem, parseTypes } from "./abi/signatures.js";
import { checkValues, encodeValues, fillValue, holdsSecret, inputNamedBy, templatesOf } from "./abi/values.js";
import type { Filler } from "./fill.js";
import type { InputValue } from "./validator.js";
import { fail, VerdictError } from "./verdict.js";

/** The options of `commit-reveal` that decide its hash. The `commit` command makes the same hash from them. */
export interface CommittedOptions {
  types?: string[];
  values?: Json[];
  salt: string;
}

const ADDRESS = ParamType.from("address");
const WORD = ParamType.from("uint256");

/** The address in a value of the form `{ codeHashOf: ADDRESS }`. */
export function codeHashOf(value: Json | undefined): Json | undefined {
  return isRecord(value) && Object.keys(value).length === 1 ? value.codeHashOf : undefined;
}

/** Throws an `AbiProblem` unless a claimer can work the hash out before they ask. */
export function checkCommitted({ types = [], values = [], salt }: CommittedOptions): void {
  if (!inputNamedBy(salt)) throw new AbiProblem(["salt"], 'must be one whole input, such as "{{input.salt}}"');
  if (holdsSecret(values) || templatesOf(values).includes("requestId")) {
    throw new AbiProblem(["values"], "cannot hold a secret or the request's id: the claimer must know them to commit");
  }
  const written = parseTypes(types).map((type, index) => {
    if (codeHashOf(values[index]) === undefined) return type;
    if (type.type !== "bytes32") throw new AbiProblem(["types", index], "must be bytes32, the type of a code hash");
    return ADDRESS;
  });
  checkValues(
    written,
    values.map((value) => codeHashOf(value) ?? value),
    ["values"],
  );
}

/** `keccak256(abi.encode(claimer, ...values, salt))`. With the claimer in it, a copied reveal matches no commitment. */
export async function commitmentHash(
  context: Filler & { claimer: string },
  options: CommittedOptions,
  getCode: (address: string) => Promise<string>,
): Promise<string> {
  const types = parseTypes(options.types ?? []);
  const values: InputValue[] = [];
  for (const [index, value] of (options.values ?? []).entries()) {
    const address = codeHashOf(value);
    const filled = fillValue(context, address === undefined ? types[index]! : ADDRESS, address ?? value, [
      "values",
      index,
    ]);
    values.push(address === undefined ? filled : hashOfCode(await getCode(filled as string)));
  }
  // As a number, the salt may be declared as bytes32 or as uint256, which encode alike.
  const salt = toBeHex(fillValue(context, WORD, options.salt, ["salt"]) as bigint, 32);
  return keccak256(encodeValues([ADDRESS, ...types, "bytes32"], [context.claimer, ...values, salt]));
}

function hashOfCode(code: string): string {
  if (code === "0x") throw new VerdictError(fail("the revealed address has no code", {}, { noData: true }));
  return keccak256(code);
}
