import { compile } from "#validators/source/compile.js";
import { RELEASE, SOLJSON } from "../support/solc.js";

test("one instance's compilations delay another's by one at a time", async () => {
  const settings = { compileWorkers: 1, compileTimeout: 60_000 };
  const order = [];
  await Promise.all(
    [1n, 1n, 1n, 2n].map(async (validationId, at) => {
      const context = { settings, validationId, signal: new AbortController().signal };
      const project = { sources: new Map([["A.sol", `contract A {} // ${at}`]]), settings: {} };
      await compile(context, { file: SOLJSON, version: RELEASE }, project, { path: "A.sol", name: "A" });
      order.push(validationId);
    }),
  );
  expect(order.at(-1)).toBe(1n);
});
