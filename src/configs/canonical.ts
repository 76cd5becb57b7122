import type { Json } from "../json.js";

/** RFC 8785: JSON as ECMAScript writes it, with no spaces, and with keys sorted by their UTF-16 code units. */
export function canonicalize(value: Json): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonicalize).join(",")}]`;
  const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([key, member]) => `${JSON.stringify(key)}:${canonicalize(member)}`).join(",")}}`;
}
