import { defaultsFor } from "#src/chain/known-chains.js";

test("only dev chains are dev chains, and they are judged at once", () => {
  for (const id of [31337, 1337]) expect(defaultsFor(id)).toMatchObject({ dev: true, confirmations: 0 });
  for (const id of [1, 11155111, 8453, 424242]) expect(defaultsFor(id).dev).toBe(false);
});

test("an unknown chain waits longer than the known ones, and takes the node's estimate", () => {
  const unknown = defaultsFor(424242);
  expect(unknown).toMatchObject({ name: "chain 424242", estimateGas: true });
  for (const id of [1, 10, 56, 137, 42161]) expect(defaultsFor(id).confirmations).toBeLessThan(unknown.confirmations);
});

test("gas is estimated where the cost on L1 is charged as gas", () => {
  expect([42161, 421614, 324, 300].map((id) => defaultsFor(id).estimateGas)).toEqual([true, true, true, true]);
});
