import { defineValidator, fail, type Rule } from "../../src/sdk/index.js";

interface Options {
  points: number;
  board?: string;
  team?: string;
  of: Rule;
}

/** Nothing invisible, which would let two names look alike; nor an address, which would credit that claimer. */
const TEAM = /^(?!0x[0-9a-f]{40}$)[^\p{Cc}\p{Cf}\p{Cs}]{0,64}$/iu;

export default defineValidator<Options>({
  name: "points",
  description: "The claimer meets a rule, and earns points on a leaderboard.",
  options: {
    type: "object",
    required: ["points", "of"],
    additionalProperties: false,
    properties: {
      points: { type: "integer", minimum: 1, maximum: 1_000_000_000, description: "What a pass adds to the total." },
      board: {
        type: "string",
        pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$",
        description: "A leaderboard that several of the organization's instances share. By default, this one's own.",
      },
      team: {
        type: "string",
        description: "Who is credited, such as `{{input.team}}`: up to 64 characters. When empty, the claimer.",
      },
      of: { $ref: "rule", description: "The rule to meet." },
    },
  },
  starter: `organization: 0
title: Fund your wallet
validator: points
input:
  - { name: team, type: string }
options:
  points: 10
  board: spring-course # instances that name one board add up on it
  team: "{{input.team}}" # leave this out to rank claimers
  of:
    validator: balance
    options: { atLeast: 0.01 }
`,
  lint: ({ team }) =>
    /\{\{ *secrets\./.test(team ?? "") ? [{ path: ["team"], message: "cannot hold a secret: boards are public" }] : [],
  describe: ({ points, of }, describeRule) => `For ${points} point${points === 1 ? "" : "s"}: ${describeRule(of)}`,
  async judge(context) {
    const { points, board, of } = context.options;
    const team = (context.options.team ?? "").normalize("NFC").trim().replace(/\s+/g, " ");
    if (!TEAM.test(team)) {
      return fail("a team's name has at most 64 visible characters, and is not an address", {}, { noData: true });
    }
    const verdict = await context.judge(of);
    if (verdict.outcome !== "pass") return verdict;
    const credit = { ...(board && { board }), ...(team && { entrant: team }) };
    return { ...verdict, score: { value: points, ranking: "total", unit: "points", ...credit } };
  },
});
