// A contract numbers its requests without gaps. That proves what a provider's silence cannot: that none was missed.
import type { ChainRequest } from "../chain/kind.js";
import type { BlockHeader } from "../sdk/chain-reader.js";
import type { Gap, Tally } from "../store/checkpoints.js";

type Numbered = Pick<ChainRequest, "sequence" | "blockNumber" | "requestedAt">;

/** No request stays open longer, so a gap as old as this holds nothing that could still be answered. */
const LONGEST_LIFETIME_S = 30 * 86_400;

function without(gap: Gap, { sequence, blockNumber }: Numbered): Gap[] {
  if (sequence < gap.from || sequence > gap.to) return [gap];
  const before = { ...gap, to: sequence - 1, toBlock: blockNumber };
  const after = { ...gap, from: sequence + 1, fromBlock: blockNumber };
  return [before, after].filter(({ from, to }) => from <= to);
}

/** The tally once these requests, in the chain's order, have been read too. */
export function withRequests(tally: Tally, requests: Numbered[]): Tally {
  let { last, nextFrom, gaps } = tally;
  for (const request of requests) {
    const { sequence, blockNumber, requestedAt: time } = request;
    if (sequence <= last) {
      gaps = gaps.flatMap((gap) => without(gap, request));
      continue;
    }
    if (sequence > last + 1) {
      gaps = [...gaps, { from: last + 1, to: sequence - 1, fromBlock: nextFrom, toBlock: blockNumber, time }];
    }
    [last, nextFrom] = [sequence, blockNumber];
  }
  return { last, nextFrom, gaps };
}

/** Neighbours become one, so that a provider that shows no logs does not make the list grow with every block. */
function joined(gaps: Gap[]): Gap[] {
  const all: Gap[] = [];
  for (const gap of gaps) {
    const before = all.at(-1);
    if (before?.to !== gap.from - 1) all.push(gap);
    else all[all.length - 1] = { ...gap, from: before.from, fromBlock: before.fromBlock };
  }
  return all;
}

/** The tally once the contract has said that `count` requests had been made by `block`. */
export function withCount({ last, nextFrom, gaps }: Tally, count: number, block: BlockHeader): Tally {
  const tail = { from: last + 1, to: count, fromBlock: nextFrom, toBlock: block.number, time: block.timestamp };
  const worthReading = (gap: Gap) => gap.from <= gap.to && gap.time + LONGEST_LIFETIME_S >= block.timestamp;
  return { last: count, nextFrom: block.number + 1, gaps: joined([...gaps, tail].filter(worthReading)) };
}

export function countMissing(gaps: Gap[]): number {
  return gaps.reduce((sum, { from, to }) => sum + to - from + 1, 0);
}
