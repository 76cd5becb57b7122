import { getBytes, hashMessage, keccak256, ParamType, TypedDataEncoder, type TypedDataField } from "ethers";
import { checkEncoding, type Encoding, fillEncoding } from "../../src/sdk/abi/encoding.js";
import { nameValue } from "../../src/sdk/abi/names.js";
import { AbiProblem } from "../../src/sdk/abi/signatures.js";
import { checkValue, fillValue } from "../../src/sdk/abi/values.js";
import type { Filler } from "../../src/sdk/fill.js";
import type { InputValue, Json, JsonObject } from "../../src/sdk/index.js";

export interface TypedData {
  domain: JsonObject;
  types: Record<string, TypedDataField[]>;
  primaryType?: string;
  message: JsonObject;
}

/** What was signed: exactly one of these. */
export interface Signed {
  message?: string;
  hash?: Encoding;
  typedData?: TypedData;
}

const DOMAIN = {
  name: "string",
  version: "string",
  chainId: "uint256",
  verifyingContract: "address",
  salt: "bytes32",
};
const MOST_FIELDS = 500;

export function checkSigned({ message, hash, typedData }: Signed): void {
  if ([message, hash, typedData].filter((given) => given !== undefined).length !== 1) {
    throw new AbiProblem([], "needs exactly one of `message`, `hash` and `typedData`");
  }
  if (hash) checkEncoding(hash, ["hash"]);
  if (!typedData) return;
  checkValue(domainType(typedData), typedData.domain, ["typedData", "domain"]);
  checkValue(messageType(typedData), typedData.message, ["typedData", "message"]);
}

/** The hash that the signer's key signed, by EIP-191 or EIP-712. */
export function digestOf(filler: Filler, { message, hash, typedData }: Signed): string {
  if (hash) return hashMessage(getBytes(keccak256(fillEncoding(filler, hash, ["hash"]))));
  if (!typedData) return hashMessage(filler.fill(message ?? ""));
  function fill(type: ParamType, part: "domain" | "message") {
    const filled = fillValue(filler, type, typedData?.[part] ?? null, ["typedData", part]);
    return nameValue(type, filled, (_type, value) => value) as Record<string, InputValue>;
  }
  return TypedDataEncoder.hash(
    fill(domainType(typedData), "domain"),
    structsOf(typedData),
    fill(messageType(typedData), "message"),
  );
}

/** Wallets want EIP712Domain among the types, and ethers refuses it. */
function structsOf({ types }: TypedData): TypedData["types"] {
  return Object.fromEntries(Object.entries(types).filter(([name]) => name !== "EIP712Domain"));
}

function domainType({ domain }: TypedData): ParamType {
  const fields = Object.entries(DOMAIN).filter(([name]) => Object.hasOwn(domain, name));
  return ParamType.from({ type: "tuple", components: fields.map(([name, type]) => ({ name, type })) });
}

/** The primary struct as a tuple, so that its values are checked and filled like any others. */
function messageType(typedData: TypedData): ParamType {
  const structs = structsOf(typedData);
  let fields = 0;
  const expand = ({ name, type }: TypedDataField): Json => {
    if (++fields > MOST_FIELDS) throw new Error(`there are more than ${MOST_FIELDS} fields`);
    const [, base = "", lists] = /^([^[]*)(.*)$/.exec(type) ?? [];
    if (!Object.hasOwn(structs, base)) return { name, type };
    return { name, type: `tuple${lists}`, components: structs[base]!.map(expand) };
  };
  try {
    const { primaryType } = TypedDataEncoder.from(structs);
    if (primaryType !== (typedData.primaryType ?? primaryType)) throw new Error(`the primary type is ${primaryType}`);
    return ParamType.from(expand({ name: "", type: primaryType }));
  } catch (thrown) {
    const { shortMessage, message } = thrown as Error & { shortMessage?: string };
    throw new AbiProblem(
      ["typedData", "types"],
      `are not the types of one EIP-712 message: ${shortMessage ?? message}`,
    );
  }
}
