import { ask } from "./host.js";
import { inspect } from "./inspect.js";
import { now } from "./timers.js";

const counts = new Map<string, number>();
const started = new Map<string, number>();

function log(...values: unknown[]): void {
  const [first, ...rest] = values;
  const head = typeof first === "string" && rest.length > 0 ? fill(first, rest) : inspect(first);
  ask("log", values.length === 0 ? "" : [head, ...rest.map((value) => inspect(value))].join(" "));
}

/** Fills `%s` and its like, and takes the values that it used out of the list. */
function fill(format: string, values: unknown[]): string {
  return format.replace(/%[sdifoOc%]/g, (mark) => {
    if (mark === "%%") return "%";
    if (values.length === 0) return mark;
    const value = values.shift();
    if (mark === "%c") return "";
    return (mark === "%d" || mark === "%i") && typeof value === "number" ? String(Math.trunc(value)) : inspect(value);
  });
}

function timeLog(label = "default"): void {
  log(`${label}: ${(now() - (started.get(label) ?? now())).toFixed(2)}ms`);
}

const PRINTING = [
  "log",
  "info",
  "debug",
  "warn",
  "error",
  "trace",
  "dir",
  "dirxml",
  "table",
  "group",
  "groupCollapsed",
];

export const console = {
  ...Object.fromEntries(PRINTING.map((name) => [name, log])),
  groupEnd() {},
  clear() {},
  assert(holds: unknown, ...values: unknown[]) {
    if (!holds) log("Assertion failed:", ...values);
  },
  count(label = "default") {
    counts.set(label, (counts.get(label) ?? 0) + 1);
    log(`${label}: ${counts.get(label)}`);
  },
  countReset: (label = "default") => void counts.delete(label),
  time: (label = "default") => void started.set(label, now()),
  timeLog,
  timeEnd: timeLog,
};
