import { proveDeployer } from "../../src/sdk/deployer.js";
import { describeExpect, judgeExpect } from "../../src/sdk/expect.js";
import { defineValidator, fail, pass } from "../../src/sdk/index.js";
import { configuredProject, lint, type Options, optionsSchema } from "./options.js";

const STARTER = `# Rewards whoever deploys a contract and publishes its metadata and sources on IPFS.
organization: 0
title: Deploy a contract and publish its source
validator: source
input:
  - { name: contract, type: address }
options:
  address: "{{input.contract}}"
  # Without this, anyone could name someone else's contract.
  deployedByClaimer: true
  # To ask for one contract in particular, give its \`metadata\`, or \`standardJson\` with \`compiler\` and \`contract\`.
  expect:
    - { path: compiler, matches: '^0\\.8\\.' }
`;

export default defineValidator<Options>({
  name: "source",
  description: "The code at an address is what some Solidity sources compile to.",
  options: optionsSchema,
  // Solidity may hold double braces, and no claimer may write into the sources.
  unfilled: ["metadata", "sources", "standardJson", "compiler", "contract"],
  starter: STARTER,
  lint,

  describe(options) {
    const name = configuredProject(options)?.target.name;
    const what = name === undefined ? "its published source" : `the source of ${name}`;
    const verb = options.deployedByClaimer ? "Deploy" : "Show";
    const tests = options.expect?.length ? `, where ${describeExpect(options.expect)}` : "";
    return `${verb} a contract at ${options.address} whose code is compiled from ${what}${tests}`;
  },

  async judge(context) {
    const { options, chain } = context;
    const address = options.address.toLowerCase();
    const code = await chain.getCode(address);
    if (code === "0x") return fail(`there is no contract at ${address}`, { address }, { noData: true });
    const notTheirs = await proveDeployer(context, address, options.deployedByClaimer);
    if (notTheirs) return notTheirs;

    const { verify } = await import("./verify.js");
    const verified = await verify(context, address, code);
    if (verified.match === "partial" && options.match === "full") {
      return fail(
        `the code is only a partial match for ${verified.name}: a comment, a file's name or a setting differs`,
        verified,
      );
    }
    if (options.expect) return judgeExpect(context, options.expect, verified, verified);
    return pass(verified, { reason: `the code is a ${verified.match} match for ${verified.name}` });
  },
});
