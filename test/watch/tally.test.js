import fc from "fast-check";
import { countMissing, withCount, withRequests } from "#src/watch/tally.js";

const START = { last: 0, nextFrom: 1, gaps: [] };
const request = (sequence, blockNumber) => ({ sequence, blockNumber, requestedAt: 1000 });
const block = (number, timestamp = 1000) => ({ number, timestamp });

test("finds a request that is missing between two others, and the blocks that it must be in", () => {
  const { gaps } = withRequests(START, [request(1, 5), request(3, 9)]);
  expect(gaps).toMatchObject([{ from: 2, to: 2, fromBlock: 5, toBlock: 9 }]);
});

test("finds requests that are missing after the last, by the contract's count", () => {
  const complete = withCount(withRequests(START, [request(1, 5)]), 1, block(7));
  expect(complete.gaps).toEqual([]);
  expect(withCount(complete, 3, block(12)).gaps).toMatchObject([{ from: 2, to: 3, fromBlock: 8, toBlock: 12 }]);
});

test("keeps one gap, not one a block, for a provider that shows no logs", () => {
  const tally = [1, 2, 3].reduce((before, count) => withCount(before, count, block(count * 10)), START);
  expect(tally.gaps).toMatchObject([{ from: 1, to: 3, fromBlock: 1, toBlock: 30 }]);
});

test("gives up a gap once all that it could hold has expired", () => {
  const tally = withCount(START, 1, block(7));
  expect(withCount(tally, 1, block(8, 1000 + 30 * 86_400)).gaps).toHaveLength(1);
  expect(withCount(tally, 1, block(8, 1001 + 30 * 86_400)).gaps).toEqual([]);
});

test("whatever is left out, each missing request is in exactly one gap that covers its block", () => {
  const steps = fc.array(fc.record({ blocks: fc.nat(3), shownIn: fc.nat(2) }), { minLength: 1, maxLength: 30 });
  const property = fc.property(steps, (drawn) => {
    let number = 1;
    const all = drawn.map(({ blocks, shownIn }, at) => ({ ...request(at + 1, (number += blocks)), shownIn }));
    const read = (round) => all.filter(({ shownIn }) => shownIn <= round);
    let tally = withCount(withRequests(START, read(0)), all.length, block(number));
    for (const round of [0, 1, 2]) {
      tally = withRequests(tally, read(round));
      const missing = all.filter(({ shownIn }) => shownIn > round);
      expect(countMissing(tally.gaps)).toBe(missing.length);
      for (const { sequence, blockNumber } of missing) {
        const gap = tally.gaps.find(({ from, to }) => from <= sequence && sequence <= to);
        expect(gap.fromBlock <= blockNumber && blockNumber <= gap.toBlock).toBe(true);
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
