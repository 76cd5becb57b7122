import { isDeepStrictEqual } from "node:util";
import type { EventFragment } from "ethers";
import { nameValue } from "../../src/sdk/abi/names.js";
import { AbiProblem, abiProblems, parseEvent } from "../../src/sdk/abi/signatures.js";
import { checkNoSecrets, checkValue, describeValue, fillValue } from "../../src/sdk/abi/values.js";
import { excerptJson } from "../../src/sdk/excerpt.js";
import { describeExpect, type Expectation, judgeExpect, withBytes } from "../../src/sdk/expect.js";
import type { InputValue, JsonObject, Log } from "../../src/sdk/index.js";
import { defineValidator, fail, pass } from "../../src/sdk/index.js";
import { chainOf, chainOption, describeChain } from "../../src/sdk/on-chain.js";
import { decodeLog, isHashed, topicOf } from "./logs.js";

interface Options {
  address: string;
  event: string;
  fromBlock: string;
  toBlock?: string;
  where?: JsonObject;
  expect?: Expectation[];
  chain?: string;
}

const block = { type: "string", format: "uint" };

export default defineValidator<Options>({
  name: "event",
  description: "A contract has logged an event, such as one that names the claimer.",
  options: {
    type: "object",
    required: ["address", "event"],
    additionalProperties: false,
    properties: {
      address: { type: "string", format: "address", description: "The contract that logs it." },
      event: {
        type: "string",
        maxLength: 4000,
        description: "Its signature with every `indexed`, such as `Sent(address indexed from, uint256 amount)`.",
      },
      fromBlock: { ...block, default: "0", description: "The first block to search. Set it on any long chain." },
      toBlock: { ...block, description: "The last block to search. By default, and at most, the request's." },
      where: { type: "object", description: "The values that arguments must have, by name." },
      expect: {
        $ref: "expect",
        description:
          "Tests on `{count, events}`. An event holds its arguments by name, and `log` with `blockNumber`, " +
          "`transactionHash` and `logIndex`. Without tests, one event is enough.",
      },
      chain: chainOption,
    },
  },
  unfilled: ["event", "where"],
  starter: `organization: 0
title: Vote three times
validator: event
options:
  address: "0x0000000000000000000000000000000000000000" # the contract
  event: Voted(address indexed voter, uint256 proposal) # as declared, with every "indexed"
  fromBlock: 0 # where the campaign begins: a long search is slow
  where: { voter: "{{claimer}}" }
  expect: # without tests, one event is enough
    - { path: count, gte: 3 }
`,
  lint: (options) =>
    abiProblems(
      () => checkWhere(parseEvent(options.event), options.where ?? {}),
      () => checkNoSecrets(options, ["address", "where", "fromBlock", "toBlock"]),
      () => {
        if (Number(options.toBlock) < Number(options.fromBlock))
          throw new AbiProblem(["toBlock"], "is before fromBlock");
      },
    ),
  describe(options) {
    const where = Object.entries(options.where ?? {}).map(([name, value]) => `${describeValue(value)} as ${name}`);
    return [
      `Have ${parseEvent(options.event).name} logged by ${options.address}${describeChain(options)}`,
      where.length > 0 ? ` with ${where.join(" and ")}` : "",
      Number(options.fromBlock) === 0 ? "" : ` from block ${options.fromBlock}`,
      options.toBlock === undefined ? "" : ` up to block ${options.toBlock}`,
      options.expect?.length ? `, so that ${describeExpect(options.expect)}` : "",
    ].join("");
  },
  async judge(context) {
    const { where = {}, expect } = context.options;
    const address = context.options.address.toLowerCase();
    const event = parseEvent(context.options.event);
    const wanted = event.inputs.map((type) =>
      Object.hasOwn(where, type.name) ? fillValue(context, type, where[type.name]!, ["where", type.name]) : undefined,
    );
    const chain = await chainOf(context);
    const fromBlock = Number(context.options.fromBlock);
    const toBlock = Math.min(Number(context.options.toBlock ?? Infinity), (await chain.getBlock()).number);
    const topics = filterTopics(event, wanted);
    const logs = fromBlock > toBlock ? [] : await chain.getLogs({ address, topics, fromBlock, toBlock });
    // Nothing was ever logged at a mistyped address, which must not let everybody through a `not`.
    if (logs.length === 0 && (await chain.getCode(address)) === "0x") {
      return fail(`there is no contract at ${address}`, {}, { noData: true });
    }

    const { events, otherShape } = readEvents(event, logs, wanted);
    const count = events.length;
    const evidence = { count, events: excerptJson(events, 2000), ...(otherShape > 0 && { otherShape }) };
    const found = `found ${count} matching ${event.name}`;
    const byCount = count > 0 ? pass(evidence, { reason: found }) : fail(found, evidence);
    const verdict = expect?.length ? judgeExpect(context, expect, { count, events }, evidence) : byCount;
    if (verdict.outcome !== "fail" || count > 0 || otherShape === 0 || event.anonymous) return verdict;
    // Most likely the config forgot an `indexed`, which must not let everybody through a `not` either.
    const reason = `${verdict.reason}; ${otherShape} logs with that name differ in what is indexed`;
    return fail(reason, verdict.evidence, { noData: true });
  },
});

function checkWhere({ inputs }: EventFragment, where: JsonObject): void {
  const names = inputs.map(({ name }) => name).filter(Boolean);
  if (new Set(names).size < names.length) throw new AbiProblem(["event"], "has two parameters with one name");
  for (const [name, value] of Object.entries(where)) {
    const type = inputs.find((input) => name && input.name === name);
    const known = names.length > 0 ? `It has ${names.join(", ")}` : "Name them in its signature";
    if (!type) throw new AbiProblem(["where", name], `is not a parameter of the event. ${known}`);
    checkValue(type, value, ["where", name]);
  }
}

function filterTopics(event: EventFragment, wanted: (InputValue | undefined)[]): (string | null)[] {
  const topics = event.inputs.flatMap((type, index) => {
    const value = wanted[index];
    return type.indexed ? [value === undefined ? null : topicOf(type, value)] : [];
  });
  // Nodes disagree on whether a wildcard at the end needs a topic to be there.
  while (topics.at(-1) === null) topics.pop();
  return event.anonymous ? topics : [event.topicHash, ...topics];
}

function readEvents(event: EventFragment, logs: Log[], wanted: (InputValue | undefined)[]) {
  const events = [];
  let otherShape = 0;
  for (const log of logs) {
    const values = decodeLog(event, log);
    if (!values) {
      otherShape++;
      continue;
    }
    const differs = (value: InputValue | undefined, index: number) =>
      value !== undefined && !event.inputs[index]?.indexed && !isDeepStrictEqual(value, values[index]);
    if (wanted.some(differs)) continue;
    const args = event.inputs.map((type, index) => {
      const value = values[index]!;
      return [type.name || `arg${index}`, isHashed(type) ? withBytes(value) : nameValue(type, value)] as const;
    });
    const { blockNumber, transactionHash, logIndex } = log;
    events.push({ log: withBytes({ blockNumber, transactionHash, logIndex }), ...Object.fromEntries(args) });
  }
  return { events, otherShape };
}
