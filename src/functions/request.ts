import { encode, type Token, Tokenizer, Type } from "cborg";
import { UsageError } from "../errors.js";

/** What a consumer asks for. */
export interface SourceRequest {
  source: string;
  args: string[];
  /** 0x hex. */
  bytesArgs: string[];
  /** It holds a reference to secrets. What the reference says means nothing here. */
  wantsSecrets: boolean;
}

/** The one version of a request's CBOR that there is. */
export const DATA_VERSION = 1;

const INLINE = 0n;
const JAVASCRIPT = 0n;
const DON_HOSTED = 2;
const BIGNUM_TAG = 2;

type Scalar = string | bigint | Uint8Array;
type Fields = Map<string, Scalar | Scalar[]>;

const hexOf = (bytes: Uint8Array) => `0x${Buffer.from(bytes).toString("hex")}`;
const isText = (value: unknown) => typeof value === "string";
const isBytes = (value: unknown) => value instanceof Uint8Array;

/** A request is flat, so it is read token by token: no nesting and no claimed length can make work. */
function readFields(data: Uint8Array): Fields {
  const tokens = new Tokenizer(data, { allowBigInt: true, strictUtf8: true });

  function scalarOf({ type, value }: Token): Scalar {
    if (type === Type.string || type === Type.bytes) return value as Scalar;
    if (type === Type.uint) return BigInt(value as number);
    const content = type === Type.tag && value === BIGNUM_TAG ? tokens.next() : undefined;
    if (content?.type !== Type.bytes) throw new TypeError("not a text, bytes or a whole number");
    return BigInt(`0x0${hexOf(content.value as Uint8Array).slice(2)}`);
  }

  /** The tokens that begin the members of an array or a map. */
  function* membersOf({ value: length }: Token): Generator<Token> {
    for (let count = 0; count < length; count++) {
      const token = tokens.next();
      if (token.type === Type.break && length === Infinity) return;
      yield token;
    }
  }

  const fields: Fields = new Map();
  function readField(key: Token): void {
    const name = scalarOf(key);
    if (!isText(name) || fields.has(name)) throw new TypeError("not a new name");
    const token = tokens.next();
    fields.set(name, token.type === Type.array ? Array.from(membersOf(token), scalarOf) : scalarOf(token));
  }

  // Chainlink's toolkit writes a map; its Solidity library writes the same pairs with no header.
  const first = tokens.next();
  if (first.type === Type.map) {
    for (const key of membersOf(first)) readField(key);
    if (!tokens.done()) throw new TypeError("bytes after the map");
  } else {
    readField(first);
    while (!tokens.done()) readField(tokens.next());
  }
  return fields;
}

function listOf<Item extends Scalar>(fields: Fields, name: string, is: (item: unknown) => item is Item, of: string) {
  const list: unknown = fields.get(name) ?? [];
  if (Array.isArray(list) && list.every(is)) return list;
  throw new UsageError(`the request's ${name} must be a list of ${of}`);
}

/** Throws a `UsageError` whose message goes on chain, and so is the same on every node. */
export function decodeRequest(data: string, dataVersion: number): SourceRequest {
  if (dataVersion !== DATA_VERSION) {
    throw new UsageError(`the request's data version is ${dataVersion}, and must be ${DATA_VERSION}`);
  }
  let fields: Fields;
  try {
    fields = readFields(Buffer.from(data.slice(2), "hex"));
  } catch {
    throw new UsageError("the request is not CBOR as encodeCBOR or buildRequestCBOR writes it, with texts in UTF-8");
  }
  if ((fields.get("codeLocation") ?? INLINE) !== INLINE) {
    throw new UsageError("the request's source must be inline: remote and DON-hosted sources are not run");
  }
  if (["language", "codeLanguage"].some((name) => (fields.get(name) ?? JAVASCRIPT) !== JAVASCRIPT)) {
    throw new UsageError("the request's language must be JavaScript");
  }
  const [source, reference] = [fields.get("source"), fields.get("secrets")];
  if (!isText(source) || source === "") throw new UsageError("the request has no source");
  return {
    source,
    args: listOf(fields, "args", isText, "texts"),
    bytesArgs: listOf(fields, "bytesArgs", isBytes, "byte strings").map(hexOf),
    wantsSecrets: isBytes(reference) && reference.length > 0,
  };
}

export function encodeRequest({ source, args, bytesArgs, wantsSecrets }: SourceRequest): string {
  const secrets = wantsSecrets ? { secretsLocation: DON_HOSTED, secrets: Uint8Array.of(1) } : {};
  const bytes = bytesArgs.map((hex) => Buffer.from(hex.slice(2), "hex"));
  return hexOf(encode({ codeLocation: INLINE, codeLanguage: JAVASCRIPT, source, args, bytesArgs: bytes, ...secrets }));
}
