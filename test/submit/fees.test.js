import fc from "fast-check";
import { firstFees, isBelowMarket, replacementFees } from "#src/submit/fees.js";

test("offers room for the base fee to double, and never more than the ceiling", () => {
  expect(firstFees({ base: 100n, tip: 7n }, 1000n)).toEqual({ tip: 7n, cap: 207n });
  expect(firstFees({ base: 100n, tip: 70n }, 50n)).toEqual({ tip: 50n, cap: 50n });
});

test("jumps to the market when that has risen more than a step", () => {
  expect(replacementFees({ tip: 1n, cap: 10n }, { base: 500n, tip: 20n }, 10_000n)).toEqual({ tip: 20n, cap: 1020n });
});

test("makes no replacement that a pool would refuse, when the ceiling is near", () => {
  expect(replacementFees({ tip: 10n, cap: 95n }, { base: 500n, tip: 10n }, 100n)).toBeUndefined();
});

test("a replacement raises both fees by over a tenth, within the ceiling", () => {
  const fee = fc.bigInt(0n, 10n ** 12n);
  const property = fc.property(fee, fee, fee, fee, fee, (a, b, base, tip, ceiling) => {
    const sent = firstFees({ base: a, tip: b }, ceiling);
    const next = replacementFees(sent, { base, tip }, ceiling);
    if (!next) return sent.cap * 13n + 10n > ceiling * 10n;
    return (
      next.tip * 10n > sent.tip * 11n && next.cap * 10n > sent.cap * 11n && next.tip <= next.cap && next.cap <= ceiling
    );
  });
  expect(fc.check(property, { seed: 1 }).counterexample).toBeNull();
});

test("compares with the base fee, or without EIP-1559 with the gas price", () => {
  expect(isBelowMarket({ tip: 1n, cap: 100n }, { base: 100n, tip: 50n })).toBe(false);
  expect(isBelowMarket({ tip: 1n, cap: 99n }, { base: 100n, tip: 1n })).toBe(true);
  expect(isBelowMarket({ tip: 9n, cap: 9n }, { base: 0n, tip: 10n })).toBe(true);
});
