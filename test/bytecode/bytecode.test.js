import { readFileSync } from "node:fs";
import { createTester } from "#src/sdk/testing.js";
import { startChain } from "../support/chain.js";
import { deployCode, RETURNS_42, trailer } from "./code.js";

const EXAMPLE = readFileSync("config/examples/bytecode.yaml", "utf8");
const NOBODY = `0x${"12".repeat(20)}`;
let chain, tester;

beforeAll(async () => {
  chain = await startChain();
  tester = await createTester({ rpcUrl: chain.url });
});
afterAll(() => tester.close().then(chain.stop));

const judge = (options, more) => tester.judge({ config: { validator: "bytecode", options }, ...more });

test("the example passes its deployer, and no one who copies the address", async () => {
  const author = await chain.wallet();
  const input = { contract: (await chain.deploy("test/fixtures/Bytecode.sol", "Recursive", [], author)).target };
  expect(await tester.judge({ config: EXAMPLE, claimer: author.address, input })).toMatchObject({ outcome: "pass" });
  expect(await tester.judge({ config: EXAMPLE, claimer: NOBODY, input })).toMatchObject({ outcome: "fail" });
  expect(tester.describe(EXAMPLE)).toMatch(/^Deploy a contract for which pure is true and size is at most 2000/);
});

test("tells the claimer the offset that makes their code impure", async () => {
  const address = await deployCode(chain, "0x600160005500");
  expect(await judge({ address, expect: [{ path: "pure", equals: true }] })).toMatchObject({
    outcome: "fail",
    reason: "expected that pure is true: the SSTORE at offset 4 is reachable",
  });
});

test("never calls an EIP-7702 account pure, though its delegate is", async () => {
  const [address, delegate] = [(await chain.wallet()).address, await deployCode(chain, RETURNS_42)];
  await chain.rpc("anvil_setCode", address, `0xef0100${delegate.slice(2)}`);
  await chain.rpc("evm_mine");
  expect((await judge({ address, expect: [{ path: "pure", equals: true }] })).outcome).toBe("fail");
  expect((await judge({ address, expect: [{ path: "proxy.implementation", equals: delegate }] })).outcome).toBe("pass");
});

test("reads the code at the request's block", async () => {
  const block = await chain.provider.getBlockNumber();
  const address = await deployCode(chain, RETURNS_42);
  expect(await judge({ address }, { block })).toMatchObject({ outcome: "fail", noData: true });
  expect(await judge({ address })).toMatchObject({ outcome: "pass", evidence: { size: 10 } });
});

test("compares code with and without its trailer", async () => {
  const [code, recompiled] = ["aa", "bb"].map((hash) => RETURNS_42 + trailer(hash));
  const [address, other] = [await deployCode(chain, code), await deployCode(chain, recompiled)];
  const outcome = async (sameAs) => (await judge({ address, sameAs })).outcome;
  expect(await outcome({ code: `0x${code.slice(2).toUpperCase()}` })).toBe("pass");
  expect(await outcome({ address: other })).toBe("fail");
  expect(await outcome({ address: other, ignoreTrailer: true })).toBe("pass");
  expect(await outcome({ code: `0x00${trailer("aa")}`, ignoreTrailer: true })).toBe("fail");
});

test("does not take two accounts without code for the same contract", async () => {
  const sameAs = { address: `0x${"34".repeat(20)}` };
  expect(await judge({ address: NOBODY, sameAs })).toMatchObject({ outcome: "fail", noData: true });
});

test("refuses a comparison with nothing, or with two things", () => {
  for (const sameAs of [{}, { address: NOBODY, code: "0x00" }]) {
    const config = { validator: "bytecode", options: { address: NOBODY, sameAs } };
    expect(() => tester.describe(config)).toThrow("either `address` or `code`");
  }
});
