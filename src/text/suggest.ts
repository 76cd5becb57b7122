/** The known name that was most likely meant, if any is near enough. */
export function nearest(given: string, known: Iterable<string>): string | undefined {
  const wanted = fold(given);
  if (wanted.length > 64) return undefined;
  let best: string | undefined;
  let least = Infinity;
  for (const name of known) {
    const folded = fold(name);
    const shorter = Math.min(wanted.length, folded.length);
    const extended = shorter >= 3 && (folded.startsWith(wanted) || wanted.startsWith(folded));
    if (!extended && Math.abs(wanted.length - folded.length) > 2) continue;
    const edits = distance(wanted, folded);
    const near = edits <= Math.min(2, Math.max(1, Math.floor(shorter / 3)));
    if ((near || extended) && edits < least) [best, least] = [name, edits];
  }
  return best;
}

/** A sentence that leads from a wrong name to a right one: the nearest, or else all of them. */
export function suggest(given: string, known: readonly string[]): string {
  const meant = nearest(given, known);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  return known.length === 0 ? "Remove it." : `Choose from ${known.join(", ")}.`;
}

/** Someone's text in quotes, on one line and short enough for a message. */
export function quote(text: string): string {
  const quoted = JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
  return quoted.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (unseen) => `\\u{${unseen.codePointAt(0)?.toString(16)}}`);
}

const fold = (name: string) => name.toLowerCase().replace(/[-_ ]/g, "");

/** Edits between two words, where swapping neighbours counts as one. */
function distance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  const at = (row: number, column: number) => rows[row]?.[column] ?? Infinity;
  for (let row = 1; row <= from.length; row++) {
    const cells = [row];
    rows.push(cells);
    for (let column = 1; column <= to.length; column++) {
      const swapped = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      cells.push(
        Math.min(
          at(row - 1, column) + 1,
          at(row, column - 1) + 1,
          at(row - 1, column - 1) + (from[row - 1] === to[column - 1] ? 0 : 1),
          swapped ? at(row - 2, column - 2) + 1 : Infinity,
        ),
      );
    }
  }
  return at(from.length, to.length);
}
