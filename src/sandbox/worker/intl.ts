import { INTL_METHODS } from "../intl-methods.js";

type Locales = string | string[] | undefined;
type Formatter = Record<string, (...args: unknown[]) => unknown>;

/** Each holds memory outside the heap, which no limit counts. */
const MAX_FORMATTERS = 1000;

/** `Intl` by Node's ICU. The locale and the time zone never fall back to the machine's, so that signers agree. */
export function createIntlBuiltins() {
  const formatters = new Map<string, Formatter>();

  function formatterOf(kind: string, locales: Locales, options: object | undefined): Formatter {
    const key = JSON.stringify([kind, locales, options]);
    let formatter = formatters.get(key);
    if (!formatter) {
      if (formatters.size >= MAX_FORMATTERS) formatters.clear();
      const Kind = Reflect.get(Intl, kind) as new (locales: string[], options: object) => Formatter;
      formatter = new Kind(withFallback(locales), inUtc(options));
      formatters.set(key, formatter);
    }
    return formatter;
  }

  return {
    intl(kind: string, locales: Locales, options: object | undefined, method: string, args: unknown[]) {
      const methods = Object.hasOwn(INTL_METHODS, kind) ? INTL_METHODS[kind] : undefined;
      if (!methods || (method !== "resolvedOptions" && !methods.includes(method))) {
        throw new TypeError(`Intl.${kind} has no ${method}`);
      }
      return formatterOf(kind, locales, options)[method]?.(...args);
    },
    localeDate(time: number, part: string, locales: Locales, options: object | undefined) {
      const method = part === "Date" || part === "Time" ? (`toLocale${part}String` as const) : "toLocaleString";
      return new Date(time)[method](withFallback(locales), inUtc(options));
    },
    canonicalLocales: (locales: Locales) => Intl.getCanonicalLocales(locales),
    supportedLocales: (locales: string[]) => Intl.NumberFormat.supportedLocalesOf(locales),
  };
}

function withFallback(locales: Locales): string[] {
  return [...Intl.getCanonicalLocales(locales), "en-US"];
}

function inUtc(options: { timeZone?: string } | undefined): object {
  return { ...options, timeZone: options?.timeZone ?? "UTC" };
}
