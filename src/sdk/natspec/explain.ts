import { FunctionFragment, getBytes, hexlify, isBytesLike } from "ethers";
import { UsageError } from "../../errors.js";
import { memberAt } from "../../json.js";
import { decodeText } from "../../text/decode.js";
import { readTrailer } from "../bytecode/trailer.js";
import { isMetadataOf, readMetadata } from "../metadata-file.js";
import { decodeArguments, type DecodedArgument, named } from "./arguments.js";
import type { Value } from "./expression.js";
import { renderNotice } from "./notice.js";

const MAX_CALLDATA_BYTES = 131_072;
const MAX_ABI_ENTRIES = 2000;

export interface CallToExplain {
  /** The file that `solc --metadata` writes, or a build artifact that holds it. */
  metadata: Uint8Array;
  /** The deployed code, whose trailer must name that file. */
  code?: Uint8Array;
  /** Bytes, or 0x hex. */
  calldata: Uint8Array | string;
  /** What `msg.sender` stands for. */
  sender?: string;
  /** What `msg.value` stands for. */
  value?: bigint;
}

export interface ExplainedCall {
  /** Such as `multiply(uint256)`. */
  function: string;
  arguments: DecodedArgument[];
  /** The `@notice` with its expressions worked out; null when the function has none. */
  notice: string | null;
  /** The expressions that stay as they were written. */
  unresolved: string[];
  /** The file was checked against the code's trailer. */
  checked: boolean;
}

/** Puts a call in its author's words. Throws a `UsageError` when the file, the code and the call do not fit. */
export function explainCall({ metadata: file, code, calldata, sender, value }: CallToExplain): ExplainedCall {
  const { metadata, text } = readMetadata(decodeText(file, "The metadata"));
  if (code) checkAgainst(code, text);

  const data = readCalldata(calldata);
  const fragment = findFunction(memberAt(metadata.output, "abi"), hexlify(data.subarray(0, 4)));
  const signature = fragment.format();
  const decoded = decodeArguments(fragment.inputs, data.subarray(4));
  if (!decoded) throw new UsageError(`The calldata does not hold the arguments of ${signature}.`);

  const message = new Map<string, Value>([["sig", fragment.selector]]);
  if (sender !== undefined) message.set("sender", sender.toLowerCase());
  if (value !== undefined) message.set("value", value);
  const names = new Map<string, Value>([["msg", message]]);
  fragment.inputs.forEach((type, index) => names.set(type.name, named(type, decoded[index]?.value ?? "")));

  const written = memberAt(metadata.output, "userdoc", "methods", signature, "notice");
  const notice = typeof written === "string" ? renderNotice(written, names) : undefined;
  return {
    function: signature,
    arguments: decoded,
    notice: notice?.text ?? null,
    unresolved: notice?.unresolved ?? [],
    checked: code !== undefined,
  };
}

function checkAgainst(code: Uint8Array, text: string): void {
  const trailer = readTrailer(code);
  if (!trailer?.hashKind || !trailer.hash) {
    throw new UsageError("The code does not end in a metadata hash, so the metadata cannot be checked against it.");
  }
  if (isMetadataOf(trailer.hashKind, trailer.hash, text)) return;
  if (text !== text.normalize() && isMetadataOf(trailer.hashKind, trailer.hash, text.normalize())) {
    throw new UsageError("The metadata's accents were decomposed (NFD), which changes its hash. Save it as NFC.");
  }
  throw new UsageError(
    `The metadata is not this code's: its trailer names ${trailer.hashKind} ${trailer.hash}. ` +
      "Give the file from the build that was deployed; its layout may differ, but none of its values.",
  );
}

function readCalldata(calldata: Uint8Array | string): Uint8Array {
  if (typeof calldata === "string" && !isBytesLike(calldata)) {
    throw new UsageError("The calldata must be 0x and an even number of hex digits.");
  }
  const data = typeof calldata === "string" ? getBytes(calldata) : Uint8Array.from(calldata);
  if (data.length < 4) throw new UsageError("The calldata is shorter than a selector, so it names no function.");
  if (data.length > MAX_CALLDATA_BYTES) throw new UsageError("The calldata is larger than 128 KiB.");
  return data;
}

function findFunction(abi: unknown, selector: string): FunctionFragment {
  if (!Array.isArray(abi)) throw new UsageError("The metadata lacks `output.abi`.");
  if (abi.length > MAX_ABI_ENTRIES)
    throw new UsageError(`The metadata's ABI has more than ${MAX_ABI_ENTRIES} entries.`);
  for (const entry of abi.filter((item) => memberAt(item, "type") === "function")) {
    try {
      const fragment = FunctionFragment.from(entry);
      if (fragment.selector === selector) return fragment;
    } catch {
      // A library's function may take a storage pointer, which no calldata can hold.
    }
  }
  throw new UsageError(`The metadata has no function with the selector ${selector}.`);
}
