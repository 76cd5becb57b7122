import { readFileSync } from "node:fs";
import { createTester } from "#src/sdk/testing.js";
import { startChain } from "./chain.js";

/** An address with no code, no coins and no history. */
export const NOBODY = "0x00000000000000000000000000000000000dead1";

export const rule = (validator, options) => ({ validator, options });
export const not = (of) => rule("not", { of });

/** A file of config/examples, with `address` where it asks for the reader's own. */
export function example(name, address) {
  const text = readFileSync(`config/examples/${name}.yaml`, "utf8");
  return address ? text.replaceAll(`0x${"1".repeat(40)}`, address) : text;
}

/** A chain, a funded `claimer` and a tester for one test file. Its members exist once `beforeAll` has run. */
export function useChain() {
  const scene = {
    judge: (config, claim) => scene.tester.judge({ config, claimer: scene.claimer.address, ...claim }),
    outcome: async (config, claim) => (await scene.judge(config, claim)).outcome,
    /** The outcomes of a rule, and of `not` around it. */
    bothWays: async ({ input, ...inner }, claim) => [
      await scene.outcome({ input, ...inner }, claim),
      await scene.outcome({ input, ...not(inner) }, claim),
    ],
    describe: (config) => scene.tester.describe(config),
  };
  beforeAll(async () => {
    scene.chain = await startChain();
    scene.claimer = await scene.chain.wallet();
    scene.tester = await createTester({ rpcUrl: scene.chain.url });
  });
  afterAll(async () => {
    await scene.tester?.close();
    await scene.chain?.stop();
  });
  return scene;
}
