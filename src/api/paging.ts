import type { Page } from "../sdk/client/api-types.js";
import { Refusal } from "./problem.js";
import { between, listOf, matching, object, orNull, type Schema, TEXT } from "./schemas.js";

export interface PageQuery {
  limit: number;
  cursor?: string;
}

export const PAGING = {
  limit: { ...between(1, 200), default: 50 },
  cursor: matching("^[^\\p{Cc}\\p{Cs}]{1,400}$", "the `next` of the page before"),
};

export const pageOf = (item: Schema, more: Record<string, Schema> = {}): Schema =>
  object({ items: listOf(item), next: orNull(TEXT), ...more });

/** A number in a cursor: its only one, or one of several with dots between them. */
export function numberIn(cursor: string | undefined, atStart = Number.MAX_SAFE_INTEGER, index = 0): number {
  if (cursor === undefined) return atStart;
  const digits = cursor.split(".")[index] ?? "";
  if (/^\d{1,15}$/.test(digits)) return Number(digits);
  throw new Refusal(400, "cursor must be the `next` of the page before.");
}

/** Makes a page from up to `limit + 1` rows. */
export function toPage<Row>(rows: Row[], limit: number, cursorOf: (row: Row) => string | number): Page<Row> {
  const last = rows[limit - 1];
  return {
    items: rows.slice(0, limit),
    next: rows.length > limit && last !== undefined ? String(cursorOf(last)) : null,
  };
}

/** For a list that has a limit of its own. */
export const onePage = <Item>(items: Item[]): Page<Item> => ({ items, next: null });
