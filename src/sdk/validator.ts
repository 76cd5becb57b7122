import type { JsonObject } from "../json.js";
import type { ValidatorSettings } from "../settings/sections/validators.js";
import type { ChainReader } from "./chain-reader.js";
import type { Http } from "./http.js";
import type { Verdict } from "./verdict.js";

/** A validator's name with its options: the heart of a config, and what `all`, `any` and `not` hold. */
export interface Rule {
  validator: string;
  options: JsonObject;
}

/** A decoded input: integers are bigints, addresses and bytes lower-case hex, arrays and tuples lists. */
export type InputValue = string | boolean | bigint | InputValue[];

/** One value that the claimer sends, with its ABI type. */
export interface InputDeclaration {
  name: string;
  type: string;
}

/** The request that is being judged. Addresses are in lower case. */
export interface Claim {
  claimer: string;
  validationId: bigint;
  requestId: string;
  chainId: number;
  /** The oracle contract; undefined when `check` was not told of one. */
  oracle: string | undefined;
  /** The request's number on the oracle contract, from 1; undefined in `check` and dry runs, which come after all. */
  sequence: number | undefined;
  /** The hash of the config that judges it. */
  configHash: string;
  input: Record<string, InputValue>;
}

export interface JudgeContext<Options> extends Claim {
  /** Valid by the schema, with defaults, and with templates filled except in the options named by `unfilled`. */
  options: Options;
  /** The chain at the request's block. */
  chain: ChainReader;
  http: Http;
  /** Aborted when the attempt's time is up, or when it ends while calls or inner rules are under way. */
  signal: AbortSignal;
  /** What the operator has set for validators. */
  settings: ValidatorSettings;
  /** What the config says that the claimer sends. */
  inputDeclarations: InputDeclaration[];
  /** Fills the templates in a text, once, passing each value through `escape`. */
  fill(text: string, escape?: (value: string) => string): string;
  /** A secret's value. From then on, `http` calls only the hosts that this secret was stored for. */
  secret(name: string): string;
  /** Judges an inner rule, for this claim or for one that differs from it. It never throws. */
  judge(rule: Rule, differences?: Partial<Claim> & { chain?: ChainReader }): Promise<Verdict>;
}

/** Something wrong with a validator's options, at a path below `options`. */
export interface OptionProblem {
  path: (string | number)[];
  message: string;
}

export interface Validator<Options = JsonObject> {
  /** What configs write after `validator:`. */
  name: string;
  /** One sentence: what a claimer must do to pass. */
  description: string;
  /**
   * A JSON Schema. Besides the usual, it may use the formats `address`, `hex`, `bytes32`, `uint` and `amount` (each
   * also lets a template through, and is checked again once that is filled), `{ $ref: "expect" }` and `{ $ref: "rule" }`.
   * A config may write a `uint` or an `amount` as a number; the validator always gets a string.
   */
  options: object;
  /** Options whose templates the validator fills itself, or that hold none. `expect` and inner rules need no mention. */
  unfilled?: string[];
  /** It takes its instance's earlier passes for its own, so a config may not hold it inside another rule. */
  outermost?: boolean;
  /** A whole config in YAML with comments, which `init` writes. */
  starter?: string;
  /** Finds what the schema cannot, when the config is read. Templates are not filled. */
  lint?(options: Options): OptionProblem[];
  /** The rule in plain words. Templates are not filled; `describeRule` words an inner rule. */
  describe?(options: Options, describeRule: (rule: Rule) => string): string;
  /** The hosts that these options send to, which are the default hosts of secrets that come with the config. */
  hosts?(options: Options): string[];
  /** The secrets that it reads with `secret`, beside those in templates. */
  secrets?(options: Options): string[];
  judge(context: JudgeContext<Options>): Verdict | Promise<Verdict>;
}

/** Gives a validator its types. A plugin is a module whose default export is one of these, or a list of them. */
export function defineValidator<Options = JsonObject>(validator: Validator<Options>): Validator<Options> {
  return validator;
}
