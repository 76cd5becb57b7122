import { type DeployedBy, deployedBySchema } from "../../src/sdk/deployer.js";
import type { Expectation } from "../../src/sdk/expect.js";
import type { JsonObject, JudgeContext, OptionProblem } from "../../src/sdk/index.js";
import { fromMetadata, fromStandardJson, type Project, ProjectError } from "./project.js";

export interface Options {
  address: string;
  metadata?: string | JsonObject;
  sources?: Record<string, string>;
  standardJson?: string | JsonObject;
  compiler?: string;
  contract?: string;
  match: "full" | "partial";
  libraries?: Record<string, string>;
  creationTransaction?: string;
  deployedByClaimer?: DeployedBy;
  expect?: Expectation[];
}

export type Context = JudgeContext<Options>;

export const optionsSchema = {
  type: "object",
  required: ["address"],
  additionalProperties: false,
  dependencies: {
    standardJson: ["compiler", "contract"],
    compiler: ["standardJson"],
    contract: ["standardJson"],
    sources: ["metadata"],
  },
  properties: {
    address: { description: "The contract whose code is compared.", type: "string", format: "address" },
    metadata: {
      description:
        "What `solc --metadata` writes, as text or as an object. " +
        "With neither this nor `standardJson`, the metadata that the code's trailer names is fetched from a gateway.",
      type: ["string", "object"],
    },
    sources: {
      description: "With `metadata`: the text of its sources, by path. Those that are left out come from a gateway.",
      type: "object",
      additionalProperties: { type: "string" },
    },
    standardJson: {
      description: "The compiler's standard JSON input, as text or as an object, with each source's `content`.",
      type: ["string", "object"],
    },
    compiler: { description: "With `standardJson`: the release of solc, such as `0.8.28`.", type: "string" },
    contract: {
      description: "With `standardJson`: `PATH:Name`, or the name alone when there is one source.",
      type: "string",
    },
    match: {
      description: "`full` needs every byte. `partial` also lets metadata hashes differ, as they do with any comment.",
      type: "string",
      enum: ["full", "partial"],
      default: "full",
    },
    libraries: {
      description: "The address of each library, by `Name` or `PATH:Name`. Any other must match its own source.",
      type: "object",
      additionalProperties: { type: "string", format: "address" },
    },
    creationTransaction: {
      description: "The hash of the transaction that created it. Shows that the constructor ran, and with what.",
      type: "string",
      format: "bytes32",
    },
    deployedByClaimer: deployedBySchema,
    expect: {
      description:
        "Tests on `match`, `address`, `path`, `name`, `compiler`, `sources`, `immutables`, `libraries` and " +
        "`constructorArguments`.",
      $ref: "expect",
    },
  },
};

/** Undefined when the config gives no sources. */
export function configuredProject(options: Options): Project | undefined {
  const { metadata, sources, standardJson, compiler = "", contract = "" } = options;
  if (standardJson !== undefined) return fromStandardJson(standardJson, compiler, contract);
  return metadata === undefined ? undefined : fromMetadata(metadata, sources);
}

export function lint(options: Options): OptionProblem[] {
  if (options.metadata !== undefined && options.standardJson !== undefined) {
    return [{ path: ["metadata"], message: "give `metadata` or `standardJson`, not both" }];
  }
  try {
    configuredProject(options);
    return [];
  } catch (thrown) {
    if (!(thrown instanceof ProjectError)) throw thrown;
    const document = options.metadata === undefined ? "standardJson" : "metadata";
    return [{ path: [thrown.option ?? document], message: thrown.message }];
  }
}
