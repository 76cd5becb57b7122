import { UsageError } from "../errors.js";
import { quote } from "./suggest.js";

/** The keys and indexes that lead to a value in a document. */
export type Path = readonly (string | number)[];

/** Something wrong at a place in a document. */
export interface Problem {
  /** From 1. */
  line: number;
  /** From 1. */
  column: number;
  /** Such as `options.expect[0]`; empty for the document as a whole. */
  field: string;
  message: string;
}

const MOST_PROBLEMS = 20;

/** A document that cannot be used. Its message has one line for each problem. */
export class DocumentError extends UsageError {
  override name = "DocumentError";
  readonly problems: Problem[];

  constructor(name: string, problems: readonly Problem[]) {
    const first = problems.toSorted((a, b) => a.line - b.line || a.column - b.column).slice(0, MOST_PROBLEMS);
    const lines = first.map(({ line, field, message }) => `${name}:${line}  ${field && `${field}: `}${message}`);
    if (problems.length > first.length) lines.push(`…and ${problems.length - first.length} more.`);
    super(lines.join("\n"));
    this.problems = first;
  }
}

export function fieldOf(path: Path): string {
  const steps = path.map((step) => {
    if (typeof step === "number") return `[${step}]`;
    return /^[\w$-]{1,60}$/.test(step) ? `.${step}` : `[${quote(step)}]`;
  });
  return steps.join("").replace(/^\./, "");
}

/** Gives the function that finds an offset's line and column in this text. */
export function positionsIn(text: string): (offset: number) => Pick<Problem, "line" | "column"> {
  let starts: number[] | undefined;
  return (offset) => {
    starts ??= [0, ...Array.from(text.matchAll(/\n/g), (end) => end.index + 1)];
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  };
}
