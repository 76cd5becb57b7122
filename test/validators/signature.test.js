import { concat, getBytes, hashMessage, Signature, solidityPackedKeccak256 } from "ethers";
import { example, NOBODY, rule, useChain } from "../support/rules.js";

const scene = useChain();
const signed = (signer, signature, options) =>
  rule("signature", { signer, signature, message: "Let {{claimer}} in", ...options });
let desk, message, approver;

beforeAll(async () => {
  desk = await scene.chain.wallet();
  message = `Let ${scene.claimer.address.toLowerCase()} in`;
  approver = await scene.chain.deploy("test/fixtures/Answers.sol", "Approver");
});

test("takes an EIP-191 signature in its long and its compact form, for one claimer", async () => {
  const signature = Signature.from(await desk.signMessage(message));
  expect(await scene.outcome(signed(desk.address, signature.serialized))).toBe("pass");
  expect(await scene.outcome(signed(desk.address, signature.compactSerialized))).toBe("pass");
  expect(await scene.outcome(signed(desk.address, signature.serialized), { claimer: NOBODY })).toBe("fail");
});

test("takes the signed hash of values, packed or not as the config says", async () => {
  const types = ["address", "uint8"];
  const signature = await desk.signMessage(getBytes(solidityPackedKeccak256(types, [scene.claimer.address, 3])));
  const outcome = (packed) =>
    scene.outcome(
      signed(desk.address, signature, { message: undefined, hash: { types, values: ["{{claimer}}", 3], packed } }),
    );
  expect([await outcome(true), await outcome(false)]).toEqual(["pass", "fail"]);
});

test.each(["0x", "0x01", `0x${"00".repeat(65)}`, `0x${"ff".repeat(65)}`])(
  "%s fails, also under not",
  async (signature) => {
    expect(await scene.bothWays(signed(`0x${"0".repeat(40)}`, signature))).toEqual(["fail", "fail"]);
  },
);

test("the example's EIP-712 voucher serves one challenge on one chain", async () => {
  const types = {
    Voucher: [
      { name: "guest", type: "address" },
      { name: "challenge", type: "uint256" },
    ],
  };
  const domain = { name: "Front desk", version: "1", chainId: 31337 };
  const voucher = await desk.signTypedData(domain, types, { guest: scene.claimer.address, challenge: 4 });
  const outcome = (claim) =>
    scene.outcome(example("voucher", desk.address), { input: { voucher }, validationId: 4, ...claim });
  expect([await outcome(), await outcome({ validationId: 5 }), await outcome({ chainId: 1 })]).toEqual([
    "pass",
    "fail",
    "fail",
  ]);
});

test("takes typed data as a wallet writes it, with nested structs and a false from the input", async () => {
  const types = {
    Party: [{ name: "guests", type: "Guest[]" }],
    Guest: [
      { name: "account", type: "address" },
      { name: "paid", type: "bool" },
    ],
  };
  const domain = { name: "Party", verifyingContract: NOBODY };
  const signature = await desk.signTypedData(domain, types, {
    guests: [{ account: scene.claimer.address, paid: false }],
  });
  const typedData = {
    domain,
    types: {
      EIP712Domain: [
        { name: "name", type: "string" },
        { name: "verifyingContract", type: "address" },
      ],
      ...types,
    },
    primaryType: "Party",
    message: { guests: [{ account: "{{claimer}}", paid: "{{input.paid}}" }] },
  };
  const config = {
    input: [{ name: "paid", type: "bool" }],
    ...signed(desk.address, signature, { message: undefined, typedData }),
  };
  expect(await scene.outcome(config, { input: { paid: false } })).toBe("pass");
  expect(await scene.outcome(config, { input: { paid: true } })).toBe("fail");
});

test("asks a contract by ERC-1271, as it stood at the request's block", async () => {
  const { blockNumber } = await scene.chain.mined(approver.approve(hashMessage(message)));
  expect(await scene.judge(signed(approver.target, "0x"))).toMatchObject({ outcome: "pass", evidence: { by: "code" } });
  expect(await scene.outcome(signed(approver.target, "0x"), { block: blockNumber - 1 })).toBe("fail");
});

test("a contract that echoes its input signs nothing", async () => {
  const { address } = await scene.chain.wallet();
  await scene.chain.rpc("anvil_setCode", address, "0x365f5f37365ff3");
  await scene.chain.rpc("evm_mine");
  expect(await scene.outcome(signed(address, "0x"))).toBe("fail");
});

test("an EIP-7702 account signs by its key, its code or either, as the config says", async () => {
  const account = await scene.chain.wallet();
  const authorization = await account.authorize({ address: approver.target, nonce: 0, chainId: 31337 });
  await scene.chain.mined(
    desk.sendTransaction({ type: 4, to: NOBODY, authorizationList: [authorization], gasLimit: 100_000 }),
  );
  expect(await scene.chain.provider.getCode(account)).toBe(concat(["0xef0100", approver.target]));
  const outcomes = (signature) =>
    Promise.all(
      [undefined, "key", "code"].map((delegated) => scene.outcome(signed(account.address, signature, { delegated }))),
    );

  expect(await outcomes(await account.signMessage(message))).toEqual(["pass", "pass", "fail"]);
  await scene.chain.mined(approver.attach(account.address).approve(hashMessage(message)));
  expect(await outcomes("0x")).toEqual(["pass", "fail", "pass"]);
});

const typed = (types, values) => ({ message: undefined, typedData: { domain: { name: "A" }, types, message: values } });

test.each([
  [{ message: "Let anyone in" }, /must hold \{\{claimer\}\}/],
  [{ hash: { types: ["address"], values: ["{{claimer}}"] } }, /exactly one of/],
  [typed({ A: [{ name: "who", type: "Person" }] }, { who: "{{claimer}}" }), /types: are not the types/],
  [typed({ A: [{ name: "who", type: "address" }] }, { whom: "{{claimer}}" }), /message.*must be an address/],
])("refuses %j when the config is read", (options, problem) => {
  expect(() => scene.describe(signed(NOBODY, "0x", options))).toThrow(problem);
});
