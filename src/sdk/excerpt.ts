import { isRecord, type Json } from "../json.js";

/** Ends whatever was cut short. The host looks for the start of a secret in front of it. */
export const CUT = "…";

/** The start of a text, for evidence. */
export function excerpt(text: string, length = 500): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, "") + CUT;
}

/**
 * A copy of any value as JSON of about `size` characters at most. `clean` sees each text and key before it is cut.
 * What is left out is marked with "…".
 */
export function excerptJson(value: unknown, size: number, clean = (text: string) => text): Json {
  let room = size;

  function text(whole: string): string {
    const kept = excerpt(clean(whole), Math.max(room, 0));
    room -= kept.length + 2;
    return kept;
  }

  function copy(given: unknown, depth: number): Json {
    room -= 2;
    const member = hasToJson(given) ? given.toJSON() : given;
    if (typeof member === "string" || typeof member === "bigint") return text(member.toString());
    if (typeof member === "number") {
      const digits = String(member);
      const shown = text(digits);
      return shown === digits && Number.isFinite(member) ? member : shown;
    }
    if (typeof member === "boolean") return member;
    if (depth > 16) return CUT;
    if (Array.isArray(member)) {
      const items: Json[] = [];
      for (const item of member) {
        if (room <= 0) return [...items, CUT];
        items.push(copy(item, depth + 1));
      }
      return items;
    }
    if (!isRecord(member)) return null;
    const entries: [string, Json][] = [];
    for (const key of Object.keys(member)) {
      if (room <= 0) return Object.fromEntries([...entries, [CUT, CUT]]);
      if (member[key] !== undefined) entries.push([text(key), copy(member[key], depth + 1)]);
    }
    return Object.fromEntries(entries);
  }

  return copy(value, 0);
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return isRecord(value) && typeof value.toJSON === "function";
}
