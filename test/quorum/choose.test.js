import fc from "fast-check";
import { chooseGroup, supported, turnsBefore } from "#src/attest/quorum/choose.js";

test("counts a signer once, however many URLs it answers at", () => {
  const twice = [1, 2].map(() => ({ signer: "a", agreed: [1] }));
  expect(supported([1], twice, 2)).toEqual([]);
  expect(chooseGroup([1], twice, 2)).toBeUndefined();
});

test("prefers the peer that agrees to most", () => {
  const supports = [
    { signer: "a", agreed: [1] },
    { signer: "b", agreed: [1, 2, 3] },
  ];
  expect(chooseGroup([1, 2, 3, 4], supports, 1)).toEqual({ group: [supports[1]], list: [1, 2, 3] });
});

test("finds a list whenever any result has enough support, and every chosen signer agrees to all of it", () => {
  const results = [1, 2, 3, 4, 5];
  const support = fc.record({ signer: fc.constantFrom(..."abcd"), agreed: fc.subarray(results) });
  const property = fc.property(
    fc.array(support, { maxLength: 6 }),
    fc.integer({ min: 1, max: 3 }),
    (supports, needed) => {
      const chosen = chooseGroup(results, supports, needed);
      expect(chosen !== undefined).toBe(supported(results, supports, needed).length > 0);
      if (!chosen) return;
      expect(chosen.list.length).toBeGreaterThan(0);
      expect(new Set(chosen.group.map(({ signer }) => signer)).size).toBe(needed);
      for (const { agreed } of chosen.group) expect(agreed).toEqual(expect.arrayContaining(chosen.list));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("gives each block's first turn to one signer, moves it on, and passes over signers that are gone", () => {
  const turns = (block, live = () => true) =>
    ["a", "b", "c"].map((own) => turnsBefore(["c", "a", "b"], own, block, live));
  expect(turns(30)).toEqual([0, 1, 2]);
  expect(turns(31)).toEqual([2, 0, 1]);
  expect(turns(30, (signer) => signer !== "a").slice(1)).toEqual([0, 1]);
});
