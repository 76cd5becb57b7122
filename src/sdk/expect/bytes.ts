import { isRecord } from "../../json.js";

/** Bytes from a chain, in lower-case hex. Unlike an API's text, they are the same however a test spells them. */
export class Bytes {
  constructor(readonly hex: string) {}

  toJSON(): string {
    return this.hex;
  }
}

/** A copy of facts in which all 0x hex is known to stand for bytes. */
export function withBytes(facts: unknown): unknown {
  if (typeof facts === "string") return facts.startsWith("0x") ? new Bytes(facts) : facts;
  if (Array.isArray(facts)) return facts.map(withBytes);
  if (!isRecord(facts)) return facts;
  return Object.fromEntries(Object.entries(facts).map(([name, fact]) => [name, withBytes(fact)]));
}

/** Undefined for what is neither text nor bytes. */
export function textOf(value: unknown): string | undefined {
  return value instanceof Bytes ? value.hex : typeof value === "string" ? value : undefined;
}

/** Tools print hex in either case, and `sha256sum` and solc print it without 0x. */
export function digitsOf(hex: string): string {
  return hex.toLowerCase().replace(/^0x/, "");
}
