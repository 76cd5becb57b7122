import { AbiCoder, keccak256 } from "ethers";
import { runCli } from "../support/cli.js";
import { tempFile } from "../support/files.js";
import { example, NOBODY, rule, useChain } from "../support/rules.js";

const scene = useChain();
const CODE = "0x602a5f5260205ff3";
const hashOf = (types, values) => keccak256(AbiCoder.defaultAbiCoder().encode(types, values));
const fileOf = (config) => tempFile("config.json", JSON.stringify({ organization: 0, ...config }));
let commitments;

const contest = (options) => ({
  input: [
    { name: "solution", type: "address" },
    { name: "salt", type: "uint256" },
    { name: "recipient", type: "address" },
  ],
  ...rule("points", {
    points: 1,
    of: rule("commit-reveal", {
      contract: commitments.target,
      types: ["bytes32"],
      values: [{ codeHashOf: "{{input.solution}}" }],
      salt: "{{input.salt}}",
      ...options,
    }),
  }),
});
const commit = (file, args, wallet) =>
  runCli(["commit", file, "--json", ...args], {
    env: wallet && { CLAIMER_PRIVATE_KEY: wallet.privateKey, ORACLE_RPC_URL: scene.chain.url },
  });

beforeAll(async () => {
  commitments = await scene.chain.deploy("contracts/Commitments.sol", "Commitments");
});

test("makes a hash offline, with a new salt each time", async () => {
  const file = tempFile("game.yaml", example("board-game"));
  const args = [
    "--claimer",
    NOBODY,
    ...["matchId=1", "coordinates=[0,9]", "pieceIds=[3,4]"].flatMap((pair) => ["--input", pair]),
  ];
  const [{ json }, again] = await Promise.all([commit(file, args), commit(file, args)]);
  const types = ["address", "uint256", "uint8[]", "uint8[]", "bytes32"];
  expect(json).toMatchObject({ hash: hashOf(types, [NOBODY, 1, [0, 9], [3, 4], json.salt]), transactionHash: null });
  expect(again.json.salt).not.toBe(json.salt);
});

test("commits code before it is deployed, from another account, so that the reveal passes", async () => {
  const config = contest({ committer: "anyone" });
  const sender = await scene.chain.wallet();
  const { json, stderr, output } = await commit(
    fileOf(config),
    ["--send", "--claimer", scene.claimer.address, "--code", CODE],
    sender,
  );
  expect(stderr).toContain(`--input salt=${json.salt}`);
  expect(output).not.toContain(sender.privateKey.slice(2));

  const { address: solution } = await scene.chain.wallet();
  await scene.chain.rpc("anvil_setCode", solution, CODE);
  await scene.chain.rpc("evm_mine");
  expect(await scene.outcome(config, { input: { solution, salt: json.salt, recipient: NOBODY } })).toBe("pass");
});

test("takes a given salt, and reads the code and the chain's id where the hash holds them", async () => {
  const values = [{ codeHashOf: "{{input.solution}}" }, "{{chainId}}", "{{validationId}}"];
  const file = fileOf(contest({ types: ["bytes32", "uint256", "uint256"], values }));
  const args = ["--send", "--input", `solution=${commitments.target}`, "--input", "salt=7", "--validation-id", "3"];
  const { json } = await commit(file, args, scene.claimer);
  const codeHash = keccak256(await scene.chain.provider.getCode(commitments));
  expect(json.hash).toBe(
    hashOf(["address", "bytes32", "uint256", "uint256", "uint256"], [scene.claimer.address, codeHash, 31337, 3, 7]),
  );
  expect((await commitments.getCommitment(scene.claimer, json.hash)).timestamp).toBeGreaterThan(0n);
});

test.each([
  ["a commitment that would not count", {}, ["--claimer", NOBODY, "--code", CODE], /claimer's own key/],
  ["a contract that is not there", { contract: NOBODY }, ["--code", CODE], /no contract at/],
  ["a missing input", {}, [], /"solution" \(address\) is missing/],
  ["an unknown input", {}, ["--input", "solutoin=1"], /no input named "solutoin".*solution, salt, recipient/],
  ["an address without code", {}, ["--input", `solution=${NOBODY}`], /with --code/],
  ["an unknown instance", { values: ["{{validationId}}"], types: ["uint256"] }, [], /--validation-id/],
])("sends nothing for %s", async (_name, options, args, message) => {
  const sender = await scene.chain.wallet();
  const { code, json } = await commit(fileOf(contest(options)), ["--send", ...args], sender);
  expect([code, json.error]).toEqual([3, expect.stringMatching(message)]);
  expect(await sender.getNonce()).toBe(0);
});
