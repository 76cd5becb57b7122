import { readFileSync } from "node:fs";
import { AbiCoder, id, parseEther } from "ethers";
import { parse } from "yaml";
import { build, RELEASE, standardJson } from "../support/solc.js";
import { startSourceWorld } from "../support/source-world.js";

const encode = (types, values) => AbiCoder.defaultAbiCoder().encode(types, values).slice(2);
const given = (files, contract, settings) => ({
  standardJson: standardJson(files, settings),
  compiler: RELEASE,
  contract,
});
const commented = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [path, `${text} // mine`]));

let world;
beforeAll(async () => (world = await startSourceWorld()));
afterAll(() => world?.stop());

describe("a contract with immutables and a constructor", () => {
  const files = {
    "Jar.sol": `contract Jar {
      uint8 immutable cap; int16 public immutable floor = -5; address public immutable owner = msg.sender;
      constructor(uint8 most, string memory) {{ cap = most; }}
      function one() external view returns (uint8) { return cap; }
      function two() external view returns (uint256) { return cap + 0x123456; }
    }`,
  };
  const { Jar } = build(files);
  const args = encode(["uint8", "string"], [0xab, "jam"]);
  const capWord = `7f${args.slice(0, 64)}`;
  const judge = (address, more) => world.judge({ address, ...given(files, "Jar"), ...more });
  let jar, code;
  beforeAll(async () => {
    jar = await world.create(Jar.creation + args);
    code = await world.chain.provider.getCode(jar.address);
  });

  test("matches in full, and its values can be read", async () => {
    const verdict = await judge(jar.address, { creationTransaction: jar.hash, deployedByClaimer: true });
    expect(verdict).toMatchObject({ outcome: "pass", reason: "the code is a full match for Jar" });
    expect(verdict.evidence).toMatchObject({
      compiler: RELEASE,
      sources: { "Jar.sol": id(files["Jar.sol"]) },
      immutables: { cap: "171", floor: "-5", owner: world.author.address.toLowerCase() },
      constructorArguments: { most: "171", 1: "jam" },
    });
    expect((await judge(jar.address, { expect: [{ path: "immutables.cap", lt: 171 }] })).outcome).toBe("fail");
    const inCapitals = { path: "sources['Jar.sol']", equals: id(files["Jar.sol"]).toUpperCase() };
    expect((await judge(jar.address, { expect: [inCapitals] })).outcome).toBe("pass");
  });

  test("matches its metadata, with sources whose line ends an editor changed", async () => {
    const sources = { "Jar.sol": `${files["Jar.sol"].replaceAll("\n", "\r\n")}\r\n` };
    const verdict = await world.judge({ address: jar.address, metadata: JSON.parse(Jar.metadata), sources });
    expect(verdict).toMatchObject({ outcome: "pass", evidence: { match: "full" } });
  });

  test("matches only partially once a comment differs", async () => {
    const { address, hash } = await world.create(build(commented(files)).Jar.creation + args);
    expect(await judge(address)).toMatchObject({ outcome: "fail", reason: expect.stringContaining("only a partial") });
    const verdict = await judge(address, { match: "partial", creationTransaction: hash });
    expect(verdict).toMatchObject({ outcome: "pass", evidence: { match: "partial" } });
  });

  test.each([
    ["another constant under the same trailer", () => code.replace("62123456", "62123457")],
    ["two values for one immutable", () => code.replace(capWord, capWord.replace(/ab$/, "ac"))],
    ["bytes after the trailer", () => code + code.slice(-106)],
    ["no trailer", () => code.slice(0, -106)],
    ["instructions in place of the trailer's version", () => code.replace(/64736f6c63/, "5b33ff0000")],
  ])("does not match with %s", async (_what, change) => {
    const { address } = await world.plant(change());
    const verdict = await judge(address, { match: "partial" });
    expect(verdict).toMatchObject({ outcome: "fail", reason: expect.stringContaining("they differ at byte") });
  });

  test("gives no number for an immutable that is out of its type's range", async () => {
    const { address } = await world.plant(code.replaceAll(capWord, capWord.replace(/00ab$/, "0100")));
    expect((await judge(address)).evidence.immutables.cap).toBe(`0x${"100".padStart(64, "0")}`);
  });

  test("is told from a copy that skipped the constructor, by the creation transaction", async () => {
    const copy = await world.plant(code);
    expect((await judge(copy.address)).outcome).toBe("pass");
    expect((await judge(copy.address, { creationTransaction: copy.hash })).reason).toContain(
      "the creation code is not",
    );
    expect((await judge(copy.address, { creationTransaction: jar.hash })).reason).toContain("is not the creation of");
  });

  test("earns nothing for someone who did not deploy it", async () => {
    const options = { address: jar.address, ...given(files, "Jar"), deployedByClaimer: true };
    const { address: claimer } = await world.chain.wallet();
    expect((await world.judgeClaim({ config: { validator: "source", options }, claimer })).outcome).toBe("fail");
  });

  test("is not found at an address without code", async () => {
    expect(await judge(world.author.address)).toMatchObject({ outcome: "fail", noData: true });
  });

  test("cannot be judged by a config that names a missing contract", async () => {
    expect(await judge(jar.address, { contract: "Jam" })).toMatchObject({
      outcome: "error",
      retry: false,
      reason: expect.stringContaining("Jar.sol has no contract Jam"),
    });
  });

  test.each([
    [{ ...given(files, "Jar"), compiler: "latest" }, "options.compiler: the compiler must be a release"],
    [{ ...given(files, "Jar"), compiler: "0.4.10" }, "from 0.4.11 on"],
    [given(files, "Other.sol:Jar"), "options.contract: must be PATH:Name"],
    [
      { ...given(files, "Jar"), standardJson: { language: "Solidity", sources: { a: { urls: ["a"] } } } },
      "needs `content`",
    ],
    [{ ...given(files, "Jar"), metadata: Jar.metadata }, "not both"],
    [{ metadata: "{" }, "options.metadata: The metadata is not JSON"],
    [{ metadata: Jar.metadata, sources: commented(files) }, "options.sources: Jar.sol is not the file"],
  ])("has a mistake in its config named when that is read (%#)", async (options, message) => {
    await expect(world.judge({ address: jar.address, ...options })).rejects.toThrow(message);
  });
});

describe("a factory", () => {
  const child = { "Child.sol": "contract Child {}" };
  // The very bytes of the child's trailer, as a constant that the factory returns.
  const lookalike = build(child).Child.runtime.slice(-106);
  const files = {
    ...child,
    "Maker.sol": `import "Child.sol"; contract Maker {
      function make() external { new Child(); }
      function stamp() external pure returns (bytes memory) { return hex"${lookalike}${"00".repeat(100)}"; }
    }`,
  };
  const judge = (address) => world.judge({ address, ...given(files, "Maker.sol:Maker"), match: "partial" });

  test("matches partially when its child's hash differs too", async () => {
    const { address } = await world.create(build(commented(files)).Maker.creation);
    expect(await judge(address)).toMatchObject({ outcome: "pass", evidence: { match: "partial" } });
  });

  test("does not match when a constant that looks like that trailer differs", async () => {
    const forged = `${lookalike.slice(0, 30)}5b5b5b5b${lookalike.slice(38)}00000000`;
    const { runtime } = build(files).Maker;
    const { address } = await world.plant(runtime.replace(`${lookalike}00000000`, forged));
    expect((await judge(address)).outcome).toBe("fail");
  });
});

test("the piggy bank example rewards its own contract with a high enough goal", async () => {
  const config = readFileSync("config/examples/source-piggy-bank.yaml", "utf8").replace(
    /0\.8\.39/,
    RELEASE.split("+")[0],
  );
  const { sources, settings } = parse(config).options.standardJson;
  const { creation } = build({ "Mine.sol": sources["PiggyBank.sol"].content }, settings).PiggyBank;
  async function claim(goal) {
    const { address, hash } = await world.create(creation + encode(["uint256"], [parseEther(goal)]));
    return world.judgeClaim({ config, input: { contract: address, transaction: hash } });
  }
  expect((await claim("1")).outcome).toBe("pass");
  expect((await claim("0.9")).outcome).toBe("fail");
});
