import { createRequire } from "node:module";
import { id, keccak256 } from "ethers";
import { parseCode } from "#src/sdk/bytecode/code-text.js";
import { inspectCode } from "#src/sdk/bytecode/inspect.js";
import { loadSettings } from "#src/settings/load.js";
import { compileSolidity } from "../../scripts/solidity.js";
import { startChain } from "../support/chain.js";
import { runCli } from "../support/cli.js";
import { tempFile } from "../support/files.js";
import { RETURNS_42, trailer, word } from "./code.js";

const FILE = "test/fixtures/Bytecode.sol";
const contracts = compileSolidity(FILE);
const inspect = (code) => inspectCode({ settings: loadSettings({ env: {} }) }, code);
const selector = (signature) => id(signature).slice(0, 10);

describe("the facts of code", () => {
  test("give a contract's size, hashes, selectors and what makes it impure", async () => {
    const code = contracts.Stored.deployedBytecode;
    expect(await inspect(code)).toMatchObject({
      code,
      size: code.length / 2 - 1,
      codeHash: keccak256(code),
      codeHashWithoutTrailer: keccak256(code.slice(0, -106)),
      selectors: ["value()", "set(uint256)", "increment()"].map(selector).sort(),
      impurity: { opcode: "SSTORE" },
      proxy: null,
    });
  });

  const target = "be".repeat(20);
  test.each([
    ["a clone", `363d3d373d3d3d363d73${target}5af43d82803e903d91602b57fd5bf3`, "eip1167", `0x${target}`],
    [
      "a clone with arguments",
      `363d3d373d3d3d363d73${target}5af43d82803e903d91602b57fd5bf3ab`,
      "eip1167",
      `0x${target}`,
    ],
    [
      "a clone of an address with leading zeros",
      `363d3d373d3d3d363d6f${target.slice(8)}5af43d82803e903d91602757fd5bf3`,
      "eip1167",
      `0x00000000${target.slice(8)}`,
    ],
    ["a delegation", `ef0100${target}`, "eip7702", `0x${target}`],
    ["an upgradeable proxy", contracts.StoredProxy.deployedBytecode.slice(2), "eip1967", null],
  ])("recognize %s", async (_name, code, kind, implementation) => {
    expect(await inspect(`0x${code}`)).toMatchObject({ proxy: { kind, implementation }, pure: false });
  });

  test("do not take a clone's lookalike, which jumps elsewhere, for a clone", async () => {
    expect((await inspect(`0x363d3d373d3d3d363d73${target}5af43d82803e903d91602c57fd5bf3`)).proxy).toBeNull();
  });
});

describe("code as text", () => {
  test.each([
    ["without 0x, in capitals", "602A60005260206000F3"],
    ["wrapped over lines", " 0x602a6000\n52602060\t00f3\n"],
    ["in quotes", `"${RETURNS_42}"`],
    ["in a Hardhat artifact", JSON.stringify({ bytecode: "0x00", deployedBytecode: RETURNS_42 })],
    ["in a Foundry artifact", JSON.stringify({ deployedBytecode: { object: RETURNS_42 } })],
    ["in solc's output", JSON.stringify({ evm: { deployedBytecode: { object: RETURNS_42.slice(2) } } })],
  ])("is read %s", (_name, text) => {
    expect(parseCode(text, "The code")).toBe(RETURNS_42);
  });

  test.each([
    ["0x602", "odd number"],
    ["0x60zz", '"z" after 2 digits'],
    ["0x73__$abc$__", "placeholder for a library"],
    ['{"abi": []}', "no deployedBytecode"],
    ["{", "nor valid JSON"],
    [" \n", "is empty"],
  ])("is refused when it is %j", (text, message) => {
    expect(() => parseCode(text, "The code")).toThrow(message);
  });

  test("is refused over the limit", () => {
    expect(() => parseCode("00".repeat(262_145), "The code")).toThrow("limit of 262144 bytes");
  });
});

describe("the inspect command", () => {
  let chain;
  beforeAll(async () => (chain = await startChain()));
  afterAll(() => chain.stop());

  test("explains a file that Windows saved, for a person", async () => {
    const file = tempFile("code.txt", Buffer.from(`\uFEFF0x600e56fe${trailer("5b6001600055")}\r\n`, "utf16le"));
    const { code, stdout } = await runCli(["inspect", file]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/Compiler +solc 0\.8\.20\n/);
    expect(stdout).toMatch(/Pure +no: the SSTORE at offset 19 is reachable\n/);
  });

  test("reads 20 bytes as code unless --rpc is given, and says so", async () => {
    const { json, stderr } = await runCli(["inspect", `0x${"00".repeat(20)}`, "--json"]);
    expect(json).toMatchObject({ size: 20, pure: true, optimizorPure: true, metadata: null });
    expect(stderr).toContain("add --rpc");
  });

  test("finds a deployed proxy's implementation, also through a beacon", async () => {
    const implementation = (await chain.deploy(FILE, "Stored")).target.toLowerCase();
    const beacon = (await chain.deploy(FILE, "Beacon", [implementation])).target.toLowerCase();
    const proxyOf = async (name, to) => {
      const { target } = await chain.deploy(FILE, name, [to]);
      return (await runCli(["inspect", target, "--rpc", chain.url, "--json"])).json.proxy;
    };
    expect(await proxyOf("StoredProxy", implementation)).toEqual({ kind: "eip1967", implementation });
    expect(await proxyOf("StoredBeaconProxy", beacon)).toEqual({ kind: "eip1967", implementation, beacon });
  });

  test("puts a call in words only with the code's own metadata", async () => {
    const content = "contract M { /// @notice Will multiply `a` by 7\n function multiply(uint a) external {} }";
    const settings = { outputSelection: { "*": { "*": ["metadata", "evm.deployedBytecode.object"] } } };
    const input = JSON.stringify({ language: "Solidity", sources: { "M.sol": { content } }, settings });
    const { metadata, evm } = JSON.parse(createRequire(import.meta.url)("solc").compile(input)).contracts["M.sol"].M;
    const flags = [
      "--metadata",
      tempFile("M.json", metadata),
      "--calldata",
      selector("multiply(uint256)") + word(6).slice(2),
    ];

    const { json } = await runCli(["inspect", evm.deployedBytecode.object, ...flags, "--json"]);
    expect(json.call).toMatchObject({ notice: "Will multiply 6 by 7", checked: true });
    expect((await runCli(["inspect", ...flags])).stdout).toMatch(/Will multiply 6 by 7\nChecked +no/);
    expect(await runCli(["inspect", contracts.Stored.deployedBytecode, ...flags])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("not this code's"),
    });
  });

  test.each([
    [[], "Give code in hex"],
    [["missing.bin"], "missing.bin does not exist"],
    [["0x00", "--rpc", "http://127.0.0.1:1"], "give the contract's address"],
    [["0x00", "--calldata", "0x"], "go together"],
  ])("says what is wrong with %j", async (args, message) => {
    expect(await runCli(["inspect", ...args])).toMatchObject({ code: 3, stderr: expect.stringContaining(message) });
  });
});
