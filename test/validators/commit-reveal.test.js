import { AbiCoder, hexlify, keccak256, randomBytes, toQuantity, ZeroAddress } from "ethers";
import { NOBODY, rule, useChain } from "../support/rules.js";

const scene = useChain();
let commitments;
const hashOf = (types, values) => keccak256(AbiCoder.defaultAbiCoder().encode(types, values));
const iso = (seconds) => new Date(seconds * 1000).toISOString();
const reveal = (options) => ({
  input: [
    { name: "answer", type: "string" },
    { name: "salt", type: "bytes32" },
  ],
  ...rule("commit-reveal", {
    contract: commitments.target,
    types: ["string"],
    values: ["{{input.answer}}"],
    salt: "{{input.salt}}",
    ...options,
  }),
});

/** A new answer of the claimer's, committed by `from`. */
async function commit(from = scene.claimer) {
  const input = { answer: "blue", salt: hexlify(randomBytes(32)) };
  const hash = hashOf(["address", "string", "bytes32"], [scene.claimer.address, input.answer, input.salt]);
  const { blockNumber } = await scene.chain.mined(commitments.connect(from).commit(hash));
  const { timestamp } = await scene.chain.provider.getBlock(blockNumber);
  return { input, hash, blockNumber, timestamp };
}

const mineAt = (timestamp) => scene.chain.rpc("evm_mine", timestamp);

beforeAll(async () => {
  commitments = await scene.chain.deploy("contracts/Commitments.sol", "Commitments");
});

test("passes what was committed, but not in the same block, and nothing else", async () => {
  const { input } = await commit();
  expect((await scene.judge(reveal(), { input })).reason).toMatch(/too early/);
  await scene.chain.rpc("evm_mine");
  expect(await scene.outcome(reveal(), { input })).toBe("pass");
  expect(await scene.bothWays(reveal(), { input: { ...input, answer: "red" } })).toEqual(["fail", "fail"]);
});

test.each(["claimer", "anyone"])(
  "with committer %s, a copied hash and reveal earn nothing and block nobody",
  async (committer) => {
    const copier = await scene.chain.wallet();
    const { input, hash } = await commit(copier);
    await scene.chain.mined(commitments.connect(scene.claimer).commit(hash));
    await scene.chain.rpc("evm_mine");
    expect(await scene.outcome(reveal({ committer }), { input, claimer: copier.address })).toBe("fail");
    expect(await scene.outcome(reveal({ committer }), { input })).toBe("pass");
  },
);

test("another account's commitment counts only where the config says so", async () => {
  const { input } = await commit(await scene.chain.wallet());
  await scene.chain.rpc("evm_mine");
  expect(await scene.outcome(reveal(), { input })).toBe("fail");
  expect(await scene.outcome(reveal({ committer: "anyone" }), { input })).toBe("pass");
});

test("a commitment keeps its first date", async () => {
  const { hash, blockNumber, timestamp } = await commit();
  await scene.chain.mined(commitments.connect(scene.claimer).commit(hash));
  await scene.chain.mined(commitments.commit(hash));
  for (const committer of [scene.claimer, ZeroAddress]) {
    expect([...(await commitments.getCommitment(committer, hash))]).toEqual([BigInt(blockNumber), BigInt(timestamp)]);
  }
});

test("every limit in time includes its last second", async () => {
  const { input, timestamp } = await commit();
  await mineAt(timestamp + 100);
  const limits = [
    [{ waitSeconds: 100 }, { waitSeconds: 101 }],
    [{ withinSeconds: 100 }, { withinSeconds: 99 }],
    [{ deadline: iso(timestamp + 100) }, { deadline: iso(timestamp + 99) }],
    [{ commitBy: iso(timestamp) }, { commitBy: iso(timestamp - 1) }],
    [{ commitBy: iso(timestamp + 7200).replace("Z", "+02:00") }, { commitBy: iso(timestamp).replace("Z", "+02:00") }],
  ];
  for (const [met, missed] of limits) {
    const outcomes = [await scene.outcome(reveal(met), { input }), await scene.outcome(reveal(missed), { input })];
    expect({ met, outcomes }).toEqual({ met, outcomes: ["pass", "fail"] });
  }
});

test("expresses a contest's key: the sender, a code hash and a salt, 64 blocks earlier", async () => {
  const code = "0x602a5f5260205ff3";
  const key = hashOf(["address", "bytes32", "uint256"], [scene.claimer.address, keccak256(code), 7]);
  const { blockNumber } = await scene.chain.mined(commitments.commit(key));
  const { address } = await scene.chain.wallet();
  await scene.chain.rpc("anvil_setCode", address, code);
  await scene.chain.rpc("anvil_mine", toQuantity(64));
  const config = {
    ...reveal({
      types: ["bytes32"],
      values: [{ codeHashOf: "{{input.solution}}" }],
      committer: "anyone",
      waitBlocks: 64,
    }),
    input: [
      { name: "solution", type: "address" },
      { name: "salt", type: "uint256" },
    ],
  };
  const reasonAt = async (blocks, solution = address) =>
    (await scene.judge(config, { input: { solution, salt: 7 }, block: blockNumber + blocks })).reason;
  expect(await reasonAt(64)).toBe("the reveal matches its commitment");
  expect(await reasonAt(63)).toMatch(/63 of 64 blocks/);
  expect(await reasonAt(64, commitments.target)).toMatch(/matches no commitment/);
  expect(await reasonAt(64, NOBODY)).toMatch(/no code/);
});

test("hands on to the inner rule, and passes its verdict and score through", async () => {
  const { input, hash } = await commit();
  await scene.chain.rpc("evm_mine");
  const then = (atLeast) => rule("points", { points: 5, of: rule("balance", { atLeast }) });
  expect(await scene.judge(reveal({ then: then(1) }), { input })).toMatchObject({
    outcome: "pass",
    score: { value: 5 },
    evidence: { commitment: { hash } },
  });
  expect(await scene.outcome(reveal({ then: then(1e9) }), { input })).toBe("fail");
});

test("a wrong contract in the config is an error, not the claimer's fail", async () => {
  const { input } = await commit();
  expect(await scene.judge(reveal({ contract: NOBODY }), { input })).toMatchObject({ outcome: "error", retry: false });
});

test("records the block number that ArbSys gives, where there is one", async () => {
  const arbSys = `0x${"64".padStart(40, "0")}`;
  const returnsOneMillion = "0x620f42405f5260205ff3";
  await scene.chain.rpc("anvil_setCode", arbSys, returnsOneMillion);
  const onArbitrum = await scene.chain.deploy("contracts/Commitments.sol", "Commitments");
  const { hash, blockNumber } = await commit();
  await scene.chain.mined(onArbitrum.commit(hash));
  expect((await onArbitrum.getCommitment(ZeroAddress, hash)).blockNumber).toBe(1_000_000n);
  expect((await commitments.getCommitment(ZeroAddress, hash)).blockNumber).toBe(BigInt(blockNumber));
});

test.each([
  [{ salt: "pepper" }, /salt: must be one whole input/],
  [{ values: ["{{requestId}}"] }, /must know them to commit/],
  [{ values: [{ codeHashOf: NOBODY }] }, /must be bytes32/],
  [{ deadline: "2030-03-31T18:00:00" }, /with its zone/],
  [{ commitBy: "2030-02-30T18:00:00Z" }, /commitBy: must be a time/],
  [{ contract: "{{claimer}}" }, /fixed address/],
  [{ withinSeconds: 5, waitSeconds: 6 }, /less than waitSeconds/],
  [{ withinSeconds: 5, committer: "anyone" }, /start its clock early/],
])("refuses %j when the config is read", (options, message) => {
  expect(() => scene.describe(reveal(options))).toThrow(message);
});
