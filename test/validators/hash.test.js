import { AbiCoder, dataSlice, keccak256 } from "ethers";
import { example, NOBODY, rule, useChain } from "../support/rules.js";

const scene = useChain();
const hash = (options) => rule("hash", options);
const hashOf = async (options) => (await scene.judge(hash(options))).evidence.hash;
const SHA256_OF_ABC = "0xba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

test("encodes and hashes as Solidity does", async () => {
  const answers = await scene.chain.deploy("test/fixtures/Answers.sol", "Answers");
  const given = { types: ["address", "int16", "string", "uint8[]"], values: [NOBODY, -2, "größe", [1, 255]] };
  const [plain, packed, sha256, ripemd160] = await answers.hashes(...given.values);
  expect(await hashOf(given)).toBe(plain);
  expect(await hashOf({ ...given, packed: true })).toBe(packed);
  expect(await hashOf({ ...given, packed: true, algorithm: "sha256" })).toBe(sha256);
  expect(await hashOf({ ...given, packed: true, algorithm: "ripemd160" })).toBe(dataSlice(ripemd160, 0, 20));
});

test("takes a huge number as it was written", async () => {
  const written = (number) => `{ organization: 0, validator: hash, options: { types: [uint], values: [${number}] } }`;
  const encoded = (number) => keccak256(AbiCoder.defaultAbiCoder().encode(["uint256"], [number]));
  expect((await scene.judge(written("1e23"))).evidence.hash).toBe(encoded(10n ** 23n));
  expect((await scene.judge(written("9007199254740993"))).evidence.hash).toBe(encoded(2n ** 53n + 1n));
});

test("checks a preimage against a hash in either case", async () => {
  const guess = (equals, word) =>
    scene.outcome(
      {
        input: [{ name: "word", type: "string" }],
        ...hash({
          algorithm: "sha256",
          packed: true,
          types: ["string"],
          values: ["{{input.word}}"],
          expect: [{ path: "hash", equals }],
        }),
      },
      { input: { word } },
    );
  expect(await guess(SHA256_OF_ABC, "abc")).toBe("pass");
  expect(await guess(`0x${SHA256_OF_ABC.slice(2).toUpperCase()}`, "abc")).toBe("pass");
  expect(await guess(SHA256_OF_ABC, "abd")).toBe("fail");
});

test("the example's work serves only the claimer who did it, and counts low bits exactly", async () => {
  const lowBits = (who, nonce) =>
    BigInt(keccak256(AbiCoder.defaultAbiCoder().encode(["address", "uint256"], [who, nonce]))) % 512n;
  const search = (wanted) => {
    for (let nonce = 0; ; nonce++)
      if (lowBits(NOBODY, nonce) === wanted && lowBits(scene.claimer.address, nonce) % 2n) return nonce;
  };
  const outcome = (nonce, claimer = NOBODY) => scene.outcome(example("proof-of-work"), { claimer, input: { nonce } });
  const nonce = search(256n);
  expect(await outcome(nonce)).toBe("pass");
  expect(await outcome(nonce, scene.claimer.address)).toBe("fail");
  expect(await outcome(search(128n))).toBe("fail");
});

test("a secret that does not fit its type is an error, and is not shown", async () => {
  const verdict = await scene.judge(hash({ types: ["uint8"], values: ["{{secrets.PEPPER}}"] }), {
    secrets: { PEPPER: "black-pepper" },
  });
  expect(verdict).toMatchObject({ outcome: "error", retry: false });
  expect(JSON.stringify(verdict)).not.toContain("black-pepper");
});

test.each([
  [{ types: ["uint7"], values: [1] }, /types\[0\]: "uint7" is not an ABI type/],
  [{ types: ["uint8"], values: [1, 2] }, /but has 2/],
  [{ types: ["uint8"], values: [1.5] }, /whole number/],
  [{ types: ["string"], values: [7] }, /in quotes/],
  [{ types: ["bytes4"], values: ["0x01"] }, /8 hex digits/],
  [{ types: ["string[]"], values: [["a"]], packed: true }, /cannot be packed/],
  [{ types: ["bool"], values: [true], algorithm: "ripemd160", zeroBits: 161 }, /at most 160/],
])("refuses %j when the config is read", (options, message) => {
  expect(() => scene.describe(hash(options))).toThrow(message);
});
