import { chargesOf, pack } from "#src/attest/pack.js";

const ALL = { organizations: "all" };
const kind = (more) => ({ name: "validation", operatorPays: true, weigh: ({ weight }) => weight, ...more });
const results = (count, more) =>
  Array.from({ length: count }, () => ({
    kind: "validation",
    lane: "0",
    sends: 0,
    weight: { gas: 100_000, bytes: 128 },
    ...more,
  }));

test("splits by gas", () => {
  expect(pack(kind(), results(12), 1_000_000, ALL, {})).toMatchObject({ taken: { length: 10 }, full: true });
  expect(pack(kind(), results(10), 1_000_000, ALL, {})).toMatchObject({ taken: { length: 10 }, full: false });
});

test("splits by size, below what pools take", () => {
  const large = results(10, { weight: { gas: 1, bytes: 50_000 } });
  expect(pack(kind(), large, 10 ** 9, ALL, {}).taken).toHaveLength(2);
});

test("counts calldata at its floor price where that is more", () => {
  expect(chargesOf(kind(), results(1, { weight: { gas: 1, bytes: 1000 } }))).toEqual({ 0: 40_000 });
});

test("halves a batch for each time that its results have been sent, down to one", () => {
  const sizes = [1, 2, 9].map((sends) => pack(kind(), results(20, { sends }), 1_600_000, ALL, {}).taken.length);
  expect(sizes).toEqual([8, 4, 1]);
});

test("holds what is over an organization's budget, and takes the others'", () => {
  const due = [...results(5), ...results(2, { lane: "1" })];
  const { taken, held } = pack(kind(), due, 10 ** 7, { ...ALL, dailyGasPerOrganization: 250_000 }, { 0: 100_000 });
  expect(taken.map(({ lane }) => lane)).toEqual(["0", "0", "1", "1"]);
  expect(held).toHaveLength(3);
});

test("holds everyone's once the overall budget is used", () => {
  expect(pack(kind(), results(2), 10 ** 7, { ...ALL, dailyGas: 500 }, { 7: 500 }).held).toHaveLength(2);
});

test("neither holds nor charges results that repay their own gas", () => {
  const repaid = kind({ operatorPays: false });
  const { taken } = pack(repaid, results(2), 10 ** 7, { organizations: [], dailyGas: 1 }, { 0: 5 });
  expect(taken).toHaveLength(2);
  expect(chargesOf(repaid, taken)).toEqual({});
});
