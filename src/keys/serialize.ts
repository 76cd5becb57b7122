import { decodeRlp, encodeRlp, Transaction, type TransactionLike } from "ethers";
import { bytesOf } from "./recover.js";

/** Up to this length, RLP has another form, and ethers is quick enough. */
const SHORT_BYTES = 55;
const LONG_STRING = 0xb7;
const LONG_LIST = 0xf7;
/** Where the data stands among a transaction's fields, by the transaction's type. */
const DATA_FIELD = [5, 6, 7];

function withLength(kind: number, parts: Uint8Array[]): Uint8Array[] {
  const digits = parts.reduce((sum, { length }) => sum + length, 0).toString(16);
  const length = Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, "hex");
  return [Uint8Array.of(kind + length.length), length, ...parts];
}

/**
 * A transaction's bytes: those to sign, or with `signature` those to send. ethers encodes byte by byte, which for a
 * batch's data took a tenth of the service's time, so it is given all but the data.
 */
export function serialize(transaction: TransactionLike, signature?: string): Buffer {
  const { type } = transaction;
  const at = DATA_FIELD[type ?? -1];
  const data = bytesOf(transaction.data ?? "0x");
  const whole = at === undefined || data.length <= SHORT_BYTES;
  const { chainId, nonce, to, value, gasLimit, gasPrice, maxFeePerGas, maxPriorityFeePerGas, accessList } = transaction;
  const fees = { gasLimit, gasPrice, maxFeePerGas, maxPriorityFeePerGas };
  const copy = Transaction.from(whole ? transaction : { type, chainId, nonce, to, value, accessList, ...fees });
  copy.signature = signature ?? null;
  const encoded = bytesOf(signature ? copy.serialized : copy.unsignedSerialized);
  if (whole) return Buffer.from(encoded);

  const prefix = encoded.subarray(0, type === 0 ? 0 : 1);
  const fields = decodeRlp(encoded.subarray(prefix.length)) as string[];
  const parts = fields.flatMap((field, index) =>
    index === at ? withLength(LONG_STRING, [data]) : [bytesOf(encodeRlp(field))],
  );
  return Buffer.concat([prefix, ...withLength(LONG_LIST, parts)]);
}
