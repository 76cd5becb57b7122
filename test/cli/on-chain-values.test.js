import { formatTokens, plain } from "#src/cli/on-chain/text.js";
import { amount, time } from "#src/cli/on-chain/values.js";

const utc = (text) => Date.parse(text) / 1000;

test.each([
  ["30d", 1000 + 30 * 86_400],
  ["2030-03-31", utc("2030-03-31T23:59:59Z")],
  ["2030-03-31T18:00Z", utc("2030-03-31T18:00:00Z")],
  ["2030-03-31 18:00:05-03:00", utc("2030-03-31T21:00:05Z")],
])("reads the end %s", (text, seconds) => {
  expect(time(1000, "23:59:59")(text)).toBe(seconds);
});

test.each(["2030-02-30", "2030-13-01", "2030-03-31T18:00", "03/04/2030", "30", "1969-01-01", "soon", "3w", ""])(
  "refuses the time %j, which is impossible or could mean two things",
  (text) => expect(() => time(1000, "00:00:00")(text)).toThrow(/^must be a/),
);

test("reads an amount exactly, and never rounds it", () => {
  expect(amount(18)("12345678901.000000000000000001")).toBe(12345678901000000000000000001n);
  expect(amount(0)("5.00")).toBe(5n);
  expect(() => amount(6)("0.0000001")).toThrow(/at most 6 decimal places/);
  for (const text of ["1,000", "1e3", "-1", "0x10", "5 USDC"])
    expect(() => amount(6)(text)).toThrow(/must be an amount/);
});

test("keeps someone's text from moving the terminal's cursor", () => {
  expect(plain("a\u001b[2J\r\nb\u202ec")).toBe("a [2J b c");
  expect(formatTokens(1_500_000n, { symbol: "US\nD", decimals: 6 })).toBe("1.5 US D");
  expect(formatTokens(100n, { symbol: null, decimals: null })).toBe("100 tokens");
});
