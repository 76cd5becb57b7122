import { MAX_CODE_BYTES } from "../bytecode/inspect.js";
import type { OptionProblem } from "../validator.js";
import { type CallShape, shapeProblem } from "./draw.js";

export interface Case {
  data: string;
  returns: string;
}

/** What a contract must do: the options that `execute` and `gas-contest` share. */
export interface TaskOptions {
  cases?: Case[];
  random?: CallShape & { reference: { address?: string; code?: string } };
  maxGas: number;
  maxSize?: number;
}

const MOST_CASES = 256;

const bound = (description: string) => ({
  description,
  type: ["integer", "string"],
  pattern: "^(-?\\d{1,78}|0x[0-9a-fA-F]{1,64})$",
});

export const taskProperties = {
  cases: {
    description: "Calls, each with what it must return.",
    type: "array",
    minItems: 1,
    maxItems: MOST_CASES,
    items: {
      type: "object",
      required: ["returns"],
      additionalProperties: false,
      properties: {
        data: { description: "The calldata.", type: "string", format: "hex", default: "0x" },
        returns: { description: "The exact bytes that the call must return.", type: "string", format: "hex" },
      },
    },
  },
  random: {
    description: "Calls drawn for each request, which must return what a reference contract does.",
    type: "object",
    required: ["reference"],
    additionalProperties: false,
    properties: {
      reference: {
        description: "The contract that gives the right answers. A call that it reverts is left out.",
        type: "object",
        minProperties: 1,
        maxProperties: 1,
        additionalProperties: false,
        properties: {
          address: { description: "Where it is deployed.", type: "string", format: "address" },
          code: { description: "Its deployed code.", type: "string", format: "hex", maxLength: 2 + 2 * MAX_CODE_BYTES },
        },
      },
      function: {
        description:
          "The function to call with random arguments, such as `sqrt(uint256)`. Without it, calldata is random bytes.",
        type: "string",
        maxLength: 500,
      },
      count: { description: "How many calls.", type: "integer", minimum: 1, maximum: MOST_CASES, default: 16 },
      maxLength: {
        description: "The most items in a list, and the most bytes in `bytes`, a string or random calldata.",
        type: "integer",
        minimum: 0,
        maximum: 4096,
        default: 32,
      },
      min: bound("The least value of any integer argument."),
      max: bound("The greatest value of any integer argument."),
    },
  },
  maxGas: {
    description: "The most gas for all calls together, without the 21,000 and the calldata of a transaction.",
    type: "integer",
    minimum: 1,
    maximum: 100_000_000,
    default: 5_000_000,
  },
  maxSize: {
    description: "The most bytes of deployed code, trailer included.",
    type: "integer",
    minimum: 1,
    maximum: MAX_CODE_BYTES,
  },
};

export function lintTask({ cases, random }: TaskOptions): OptionProblem[] {
  if (!cases && !random) return [{ path: [], message: "needs `cases`, `random` or both" }];
  if (!random) return [];
  // Beyond this, a number's digits are not those of the bigint that it turns into.
  const inexact = (["min", "max"] as const).find(
    (name) => typeof random[name] === "number" && !Number.isSafeInteger(random[name]),
  );
  if (inexact)
    return [{ path: ["random", inexact], message: "is too large for a bare number. Put its digits in quotes" }];
  const message = shapeProblem(random);
  return message === undefined ? [] : [{ path: ["random", "function"], message }];
}

/** Completes "a contract that …". */
export function describeTask({ cases, random, maxGas, maxSize }: TaskOptions): string {
  const calls = [
    cases && `${cases.length} fixed ${cases.length === 1 ? "call" : "calls"}`,
    random &&
      `${random.count} random ${random.count === 1 ? "call" : "calls"}${random.function ? ` of ${random.function}` : ""}`,
  ];
  const size = maxSize === undefined ? "" : ` and ${maxSize.toLocaleString("en-US")} bytes of code`;
  return `answers ${calls.filter(Boolean).join(" and ")} correctly, within ${maxGas.toLocaleString("en-US")} gas${size}`;
}
