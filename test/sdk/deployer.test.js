import { getCreateAddress, keccak256 } from "ethers";
import { deployedBySchema, proveDeployer } from "#src/sdk/deployer.js";
import { defineValidator, pass } from "#src/sdk/index.js";
import { createTester } from "#src/sdk/testing.js";
import { compileSolidity } from "../../scripts/solidity.js";
import { startChain } from "../support/chain.js";

const FILE = "test/fixtures/Deployers.sol";
const initCodeHash = keccak256(compileSolidity(FILE).Entry.bytecode);

const owns = defineValidator({
  name: "owns",
  description: "The claimer deployed it.",
  options: { type: "object", properties: { address: { type: "string" }, deployedByClaimer: deployedBySchema } },
  judge: async (context) =>
    (await proveDeployer(context, context.options.address, context.options.deployedByClaimer)) ?? pass(),
});

let chain, tester, author, copier, factory, entry, transaction;
beforeAll(async () => {
  chain = await startChain();
  tester = await createTester({ rpcUrl: chain.url, validators: [owns] });
  [author, copier] = [await chain.wallet(), await chain.wallet()];
  factory = await chain.deploy(FILE, "SaltFactory", [], author);
  entry = await chain.deploy(FILE, "Entry", [], author);
  transaction = entry.deploymentTransaction().hash;
  await chain.deploy(FILE, "Entry", [], copier);
});
afterAll(async () => {
  await tester?.close();
  await chain?.stop();
});

const judge = (claimer, address, deployedByClaimer) =>
  tester.judge({ config: { validator: "owns", options: { address, deployedByClaimer } }, claimer: claimer.address });
const outcome = async (...claim) => (await judge(...claim)).outcome;

async function deploySalted(method, salt, binding) {
  const receipt = await chain.mined(factory[method](salt, binding));
  return { address: `0x${receipt.logs[0].data.slice(-40)}`, hash: receipt.hash };
}
const proofOf = (method, proof) => ({ [method]: method === "create2" ? { ...proof, initCodeHash } : proof });

test.each([
  ["a search of nonces", () => true],
  ["the nonce", () => ({ nonce: 1 })],
  ["the transaction", () => ({ transaction })],
])("%s proves the deployer and no one else", async (_how, proof) => {
  expect(await outcome(author, entry.target, proof())).toBe("pass");
  expect(await outcome(copier, entry.target, proof())).toBe("fail");
});

test("`false` asks for no proof", async () => {
  expect(await outcome(copier, entry.target, false)).toBe("pass");
});

test("one creation proves nothing about another contract", async () => {
  expect(await outcome(author, factory.target, { transaction })).toBe("fail");
  expect(await outcome(author, factory.target, { nonce: 1 })).toBe("fail");
});

test("an unknown transaction, or an address that was never used, fails for want of data", async () => {
  const unused = getCreateAddress({ from: author.address, nonce: 999 });
  const noData = { outcome: "fail", noData: true };
  expect(await judge(author, unused, { nonce: 999 })).toMatchObject(noData);
  expect(await judge(author, entry.target, { transaction: initCodeHash })).toMatchObject(noData);
});

test("a creation too far back to search is an error, not a fail", async () => {
  const busy = await chain.wallet();
  const { target } = await chain.deploy(FILE, "Entry", [], busy);
  await chain.rpc("anvil_setNonce", busy.address, "0x1000");
  await chain.rpc("evm_mine");
  expect(await judge(busy, target, true)).toMatchObject({ outcome: "error", retry: false });
  expect(await outcome(busy, target, { nonce: 0 })).toBe("pass");
});

describe.each(["create2", "create3"])("%s", (method) => {
  test.each([
    ["prefix", 0, "07"],
    ["hashed", 1, "07"],
    ["createx", 2, "00"],
    ["createx", 3, "01"],
  ])("with a salt bound as %s (%i) proves the deployer and no one else", async (saltBinding, binding, flag) => {
    const salt = `${author.address}${flag}`.padEnd(66, "1");
    const { address } = await deploySalted(method, salt, binding);
    const proof = (given) => proofOf(method, { factory: factory.target, saltBinding, salt: given });
    expect(await outcome(author, address, proof(salt))).toBe("pass");
    expect(await outcome(copier, address, proof(salt))).toBe("fail");
    expect(await outcome(copier, address, proof(salt.replace(author.address, copier.address)))).toBe("fail");
  });

  test("with a salt that anyone could show proves only the contract that used it", async () => {
    const salt = "0x".padEnd(66, "0");
    const { address, hash } = await deploySalted(method, salt, 0);
    const shared = proofOf(method, { factory: factory.target, saltBinding: "prefix", salt });
    expect((await judge(author, address, shared)).reason).toContain("the salt is not tied");
    expect((await judge(author, address, { transaction: hash })).reason).toContain("a call, not a creation");
    expect(await outcome({ address: factory.target }, address, proofOf(method, { salt }))).toBe("pass");
  });
});

test.each([
  ["no proof", {}],
  ["two proofs", { nonce: 1, transaction: initCodeHash }],
  ["a factory without its binding", { create3: { salt: initCodeHash, factory: `0x${"11".repeat(20)}` } }],
])("a config that gives %s is refused", async (_what, proof) => {
  await expect(judge(author, entry.target, proof)).rejects.toThrow("deployedByClaimer");
});
