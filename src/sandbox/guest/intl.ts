import { INTL_METHODS } from "../intl-methods.js";
import { ask } from "./host.js";

type Method = (...args: unknown[]) => unknown;

const callIntl = (kind: string, locales: unknown, options: unknown, method: string, args: unknown[]) =>
  ask<unknown>("intl", kind, locales, options, method, args.map(argumentFor));

function argumentFor(value: unknown): unknown {
  if (value instanceof Date) return value.getTime();
  return value instanceof Set ? [...value] : value;
}

/** A function and not a class, since `Intl.NumberFormat()` may be called without `new`. */
function intlClass(kind: string, methods: string[]): Method {
  function Formatter(locales?: unknown, options?: unknown): object {
    // Bad options throw here, not at the first use.
    const resolved = callIntl(kind, locales, options, "resolvedOptions", []) as object;
    const formatter = Object.create(Formatter.prototype as object) as object;
    const given = { ...(options as object) };
    // Each is bound: sources pass `collator.compare` to `sort`, and `format` to `map`.
    for (const method of methods) {
      define(formatter, { [method]: (a: unknown, b: unknown) => callIntl(kind, locales, given, method, [a, b]) });
    }
    return define(formatter, { resolvedOptions: () => ({ ...resolved }) });
  }
  return Object.assign(Formatter, { supportedLocalesOf: (locales: unknown) => ask("supportedLocales", locales) });
}

export const Intl = {
  ...Object.fromEntries(Object.entries(INTL_METHODS).map(([kind, methods]) => [kind, intlClass(kind, methods)])),
  getCanonicalLocales: (locales: unknown) => ask("canonicalLocales", locales),
};

/** Adds members as the language's own are: they do not show in `for…in`. */
export function define(target: object, members: object): object {
  for (const [name, value] of Object.entries(members)) {
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
  return target;
}

export function installLocaleMethods(): void {
  function toLocaleString(this: number | bigint, locales?: unknown, options?: unknown) {
    return callIntl("NumberFormat", locales, options, "format", [this.valueOf()]);
  }
  define(Number.prototype, { toLocaleString });
  define(BigInt.prototype, { toLocaleString });
  define(String.prototype, {
    localeCompare(this: string, other: unknown, locales?: unknown, options?: unknown) {
      return callIntl("Collator", locales, options, "compare", [String(this), String(other)]);
    },
  });
  define(Array.prototype, {
    toLocaleString(this: ({ toLocaleString: Method } | undefined)[], locales?: unknown, options?: unknown) {
      return Array.from(this, (member) => member?.toLocaleString(locales, options)).join(",");
    },
  });
  for (const part of ["", "Date", "Time"]) {
    define(Date.prototype, {
      [`toLocale${part}String`](this: Date, locales?: unknown, options?: unknown) {
        return ask("localeDate", this.getTime(), part, locales, options);
      },
    });
  }
}
