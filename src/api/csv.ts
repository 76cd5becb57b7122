export type Cell = string | number | boolean | null;

/**
 * Where a spreadsheet would begin a formula. One that is set to split at semicolons or tabs takes no notice of our
 * quotes, so a cell may also begin after any of those.
 */
const FORMULA = /(^|[;\t\r\n])(?=[ "\u00a0\u3000]{0,64}(?:[=+\-@＝＋－＠]|[ "\u00a0\u3000]{65}))/g;

function cellOf(cell: Cell): string {
  if (typeof cell !== "string") return cell === null ? "" : String(cell);
  return `"${cell.replace(FORMULA, "$1'").replaceAll('"', '""')}"`;
}

/** One record, as RFC 4180 has it. */
export const csvLine = (cells: Cell[]): string => `${cells.map(cellOf).join(",")}\r\n`;
