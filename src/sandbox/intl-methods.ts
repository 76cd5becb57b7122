/** The part of `Intl` that a source has. Each class also has `resolvedOptions`. */
export const INTL_METHODS: Record<string, string[]> = {
  Collator: ["compare"],
  DateTimeFormat: ["format", "formatToParts", "formatRange", "formatRangeToParts"],
  DisplayNames: ["of"],
  ListFormat: ["format", "formatToParts"],
  NumberFormat: ["format", "formatToParts", "formatRange", "formatRangeToParts"],
  PluralRules: ["select"],
  RelativeTimeFormat: ["format", "formatToParts"],
};
