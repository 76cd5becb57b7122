import { createHash } from "node:crypto";

/** A number from 0 up to 1 that depends only on what it is given. */
export const chanceOf = (...parts) => createHash("sha256").update(parts.join()).digest().readUInt32BE() / 2 ** 32;

export function createRandom(...name) {
  let drawn = 0;
  const next = () => chanceOf(...name, drawn++);
  const between = (least, most) => least + Math.floor(next() * (most - least + 1));
  return { chance: (odds) => next() < odds, between, pick: (list) => list[between(0, list.length - 1)] };
}

export const CLAIMERS = Array.from({ length: 24 }, (_, at) => `0x${(0xc1a100 + at).toString(16).padStart(40, "0")}`);
export const CHALLENGES = ["running", "running", "otherOrganization", "holding", "fewPlaces", "notBegun"];
export const DEEPEST_REORG = 6;

const PROVIDER_FAULTS = [
  ...["down", "flaky", "rateLimited", "narrowRanges", "leavesOutLogs", "repeatsLogs", "siblingLogs"],
  ...["lags", "logsLag", "swallowsTransactions", "losesReplies", "receiptsLag", "poolFull"],
];

/** All that happens in one run. A step is one block, and what comes before it. */
export function drawPlan(seed) {
  const random = createRandom("plan", seed);
  const providers = random.between(1, 2);
  const steps = Array.from({ length: random.between(20, 30) }, () => []);
  const scatter = (least, most, draw) => {
    for (let left = random.between(least, most); left > 0; left--) random.pick(steps).push(draw());
  };
  const fault = (fault) => ({ type: "fault", fault, provider: random.between(0, providers - 1) });
  const claim = () => ({ type: "claim", challenge: random.pick(CHALLENGES), claimer: random.pick(CLAIMERS) });

  scatter(20, 45, claim);
  random.pick(steps).push(...Array.from({ length: random.between(0, 15) }, claim));
  scatter(2, 6, () => ({ ...fault(random.pick(PROVIDER_FAULTS)), steps: random.between(2, 10) }));
  scatter(1, 4, () => ({
    type: "reorg",
    depth: random.between(1, DEEPEST_REORG),
    // The odds that a transaction of the old blocks is in the new ones.
    keepsClaims: random.pick([0, 0.5, 1]),
    keepsResults: random.pick([0, 0, 1]),
    // Whether the providers go on showing the old blocks' logs for a while.
    lingers: random.chance(0.4),
  }));
  scatter(0, 2, () => ({ type: "feeSpike", gwei: random.pick([20, 200, 2000]), steps: random.between(2, 8) }));
  scatter(0, 1, () => ({ type: "stealNonce" }));
  scatter(0, 2, () => ({
    type: "kill",
    replica: random.between(0, 1),
    steps: random.between(0, 4),
    // The process ends in the middle of a call of this kind, if it makes one soon.
    during: random.pick(["eth_sendRawTransaction", "eth_sendRawTransaction", "eth_getLogs", "eth_call"]),
    losesStore: random.chance(0.15),
  }));
  return {
    seed,
    providers,
    confirmations: random.pick([0, 0, 1, 3]),
    senderKeys: random.pick([0, 0, 2]),
    servesAll: random.chance(0.8),
    steps,
  };
}
