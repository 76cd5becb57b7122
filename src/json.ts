export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** JSON in which a bigint stands as its decimal string. */
export function stringifyJson(value: unknown): string {
  return JSON.stringify(value, (_key, member: unknown) => (typeof member === "bigint" ? member.toString() : member));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What lies at a path of keys, or undefined where the path leads through anything but objects. */
export function memberAt(root: unknown, ...path: string[]): unknown {
  return path.reduce((owner, key) => (isRecord(owner) ? owner[key] : undefined), root);
}
