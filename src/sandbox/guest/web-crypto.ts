import { isRecord } from "../../json.js";
import { DOMException } from "./events.js";
import { ask, sendErrand } from "./host.js";
import { requireBytes } from "./text.js";

type KeyFields = Record<string, unknown>;

const METHODS = "digest sign verify encrypt decrypt importKey exportKey generateKey deriveBits deriveKey".split(" ");
const fields = new WeakMap<object, KeyFields>();

export class CryptoKey {
  static {
    for (const name of ["type", "extractable", "algorithm", "usages"]) {
      Object.defineProperty(this.prototype, name, {
        get(this: CryptoKey) {
          return fields.get(this)?.[name];
        },
      });
    }
  }
}

function toWorker(value: unknown): unknown {
  if (value instanceof CryptoKey) return { key: fields.get(value) };
  return isRecord(value) && "public" in value ? { ...value, public: toWorker(value.public) } : value;
}

function fromWorker(value: unknown): unknown {
  if (value instanceof Uint8Array) return value.buffer;
  if (!isRecord(value)) return value;
  if ("publicKey" in value) return { publicKey: fromWorker(value.publicKey), privateKey: fromWorker(value.privateKey) };
  if (!isRecord(value.key)) return value;
  const key = new CryptoKey();
  fields.set(key, value.key);
  return key;
}

function subtleMethod(name: string) {
  return async (...args: unknown[]) => {
    // Node's own refusal has another name than the standard's.
    if (name === "exportKey" && fields.get(args[1] as object)?.extractable === false) {
      throw new DOMException("Key is not extractable", "InvalidAccessError");
    }
    return fromWorker(await sendErrand("subtle", name, ...args.map(toWorker)).answer);
  };
}

export const crypto = {
  subtle: Object.fromEntries(METHODS.map((name) => [name, subtleMethod(name)])),
  randomUUID: () => ask<string>("randomUuid"),
  getRandomValues: <View>(view: View): View => {
    const bytes = requireBytes(view);
    bytes.set(ask<Uint8Array>("randomBytes", bytes.length));
    return view;
  },
};
