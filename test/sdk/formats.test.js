import { FORMATS, parseAmount } from "#src/sdk/formats.js";

test.each([
  ["address", `0x${"aB".repeat(20)}`, `0x${"a".repeat(40)}\n`],
  ["hex", "0x", "0xabc"],
  ["bytes32", `0x${"0".repeat(64)}`, `0x${"0".repeat(62)}`],
  ["uint", `${2n ** 256n - 1n}`, `${2n ** 256n}`],
  ["amount", "0.5", "-1"],
])("the format %s takes %j and not %j", (name, good, bad) => {
  expect([FORMATS[name].test(good), FORMATS[name].test(bad)]).toEqual([true, false]);
});

test("an amount is scaled exactly", () => {
  expect(parseAmount("1.000000000000000001")).toBe(10n ** 18n + 1n);
  expect(parseAmount(1e-7, 8)).toBe(10n);
  expect(parseAmount("2.00", 0)).toBe(2n);
});

test("an amount is never rounded", () => {
  expect(() => parseAmount("0.0000001", 6)).toThrow("more than 6 decimal places");
});
