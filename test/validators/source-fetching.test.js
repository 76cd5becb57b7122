import { readdirSync, readFileSync } from "node:fs";
import { decodeBase58, id, sha256, toBeHex } from "ethers";
import { contentHash } from "#src/sdk/content-hash.js";
import { tempFile, tempFolder } from "../support/files.js";
import { build, RELEASE, SOLJSON } from "../support/solc.js";
import { startSourceWorld } from "../support/source-world.js";

const files = {
  "src/Hello.sol": 'import "@base/Base.sol"; contract Hello is Base { uint256 public n = 0x123456; } // café',
  "lib/Base.sol": "contract Base {}",
};
const settings = { remappings: ["@base/=lib/"], optimizer: { enabled: true, runs: 7 } };
const { Hello } = build(files, settings);

let world, hello;
beforeAll(async () => {
  world = await startSourceWorld();
  ({ address: hello } = await world.create(Hello.creation));
});
afterAll(() => world?.stop());
beforeEach(() => {
  world.files.clear();
  world.server.calls.length = 0;
});

const called = () => world.server.calls.map(({ url }) => url);
const cidOf = (text) => contentHash("ipfs", Buffer.from(text));
const publish = (...texts) => texts.forEach((body) => world.files.set(`/ipfs/${cidOf(body)}`, { body }));

describe("published sources", () => {
  /** Publishes changed metadata, and judges Hello's code with a trailer that names it. */
  async function judgeForged(change) {
    const metadata = JSON.parse(Hello.metadata);
    const text = change(metadata) ?? JSON.stringify(metadata);
    publish(text, ...Object.values(files));
    const [before, after] = [Hello.metadata, text].map((named) => toBeHex(decodeBase58(cidOf(named))).slice(2));
    const { address } = await world.plant(Hello.runtime.replace(before, after));
    return world.judge({ address });
  }
  const withSource = (content) => (metadata) =>
    void (metadata.sources["lib/Base.sol"] = { content, keccak256: id(content) });

  test("are found by the trailer, as the example asks", async () => {
    publish(Hello.metadata, ...Object.values(files));
    const config = readFileSync("config/examples/source-published.yaml");
    expect(await world.judgeClaim({ config, input: { contract: hello } })).toMatchObject({
      outcome: "pass",
      evidence: { match: "full", path: "src/Hello.sol", name: "Hello" },
    });
  });

  test("are found on Swarm", async () => {
    const { creation, metadata } = build(files, { ...settings, metadata: { bytecodeHash: "bzzr1" } }).Hello;
    for (const body of [metadata, ...Object.values(files)]) {
      world.files.set(`/swarm/${contentHash("bzzr1", Buffer.from(body)).slice(2)}`, { body });
    }
    const { address } = await world.create(creation);
    expect((await world.judge({ address }, { ipfsGateway: "none" })).outcome).toBe("pass");
    expect(await world.judge({ address }, { swarmGateway: "none" })).toMatchObject({ outcome: "error", retry: false });
  });

  test("come from the next gateway when one lacks them", async () => {
    publish(Hello.metadata, ...Object.values(files));
    const ipfsGateway = `${world.server.url}/empty,${world.server.url}/ipfs`;
    expect((await world.judge({ address: hello }, { ipfsGateway })).outcome).toBe("pass");
  });

  test.each([{ status: 404 }, { status: 503 }, "reset", { body: "another file" }])(
    "are an error to try again when the gateway's answer is %j",
    async (answer) => {
      for (const lost of [Hello.metadata, files["lib/Base.sol"]]) {
        publish(Hello.metadata, ...Object.values(files));
        world.files.set(`/ipfs/${cidOf(lost)}`, answer);
        expect(await world.judge({ address: hello })).toMatchObject({ outcome: "error", retry: true });
      }
    },
  );

  test("do not vouch for other code that borrows their trailer", async () => {
    publish(Hello.metadata, ...Object.values(files));
    const { address } = await world.plant(`0x33ff${Hello.runtime.slice(-106)}`);
    expect(await world.judge({ address })).toMatchObject({ outcome: "fail", evidence: { offset: 0 } });
  });

  test("cannot be found for code without a trailer", async () => {
    const { address } = await world.plant("0x00");
    expect(await world.judge({ address })).toMatchObject({ outcome: "fail", noData: true });
  });

  test.each([
    ["is not JSON", () => "hello"],
    ["is for another language", (metadata) => void (metadata.language = "Yul")],
    ["has a path for a version", (metadata) => void (metadata.compiler.version = `${RELEASE}/../../mine`)],
    ["misstates a source's hash", (metadata) => void (metadata.sources["lib/Base.sol"].keccak256 = id(""))],
    [
      "gives a URL for a source",
      (metadata) => void (metadata.sources["lib/Base.sol"].urls = [`${world.server.url}/mine`]),
    ],
    ["holds a source that does not compile", withSource("contract {")],
  ])("fail when the metadata %s, and nothing but the gateway is called", async (_what, change) => {
    expect(await judgeForged(change)).toMatchObject({
      outcome: "fail",
      reason: expect.stringContaining("cannot be compiled"),
    });
    expect(called().filter((url) => !/^\/ipfs\/Qm\w+$/.test(url))).toEqual([]);
  });

  test("cannot import a file of the host", async () => {
    const file = tempFile("Base.sol", files["lib/Base.sol"]);
    const verdict = await judgeForged(withSource(`import ${JSON.stringify(file)};`));
    expect(verdict).toMatchObject({ outcome: "fail", evidence: { problem: expect.stringContaining("not found") } });
  });
});

describe("a compiler", () => {
  const script = readFileSync(SOLJSON);
  const path = `solc-emscripten-wasm32-v${RELEASE}.js`;
  const list = { json: { builds: [{ path, sha256: sha256(script) }] } };
  const judge = (more) => world.judge({ address: hello, metadata: Hello.metadata, sources: files }, more);
  const offer = (answers = {}) => {
    world.files.set("/solc/list.json", answers.list ?? list);
    world.files.set(`/solc/${path}`, answers.file ?? { body: script });
  };

  test("is downloaded once, and kept", async () => {
    offer();
    const compilersDir = `${tempFolder()}/new`;
    expect((await judge({ compilersDir })).outcome).toBe("pass");
    expect((await judge({ compilersDir })).outcome).toBe("pass");
    expect(called()).toEqual(["/solc/list.json", `/solc/${path}`]);
    expect(readdirSync(compilersDir)).toEqual([`soljson-v${RELEASE}.js`]);
  });

  test.each([
    ["does not have its published hash", { file: { body: "var Module;" } }, true],
    ["it answered 503", { file: { status: 503 } }, true],
    ["list.json cannot be read", { list: { body: "<html>" } }, true],
    ["lists no such release", { list: { json: { builds: [{ ...list.json.builds[0], path: `../${path}` }] } } }, false],
  ])("is not kept, and the verdict is an error that says “%s”", async (cause, answers, retry) => {
    offer(answers);
    const compilersDir = tempFolder();
    const reason = expect.stringContaining(cause);
    expect(await judge({ compilersDir })).toMatchObject({ outcome: "error", retry, reason });
    expect(readdirSync(compilersDir)).toEqual([]);
  });

  test("is not downloaded when downloads are off", async () => {
    const verdict = await judge({ compilersDir: tempFolder(), compilerUrl: "none" });
    expect(verdict).toMatchObject({ outcome: "error", reason: expect.stringContaining("ORACLE_COMPILERS_DIR") });
    expect(called()).toEqual([]);
  });

  test("that never ends is stopped, and the next compilation runs", async () => {
    const compilersDir = tempFolder();
    tempFile(`soljson-v${RELEASE}.js`, "for (;;);", compilersDir);
    const verdict = await judge({ compilersDir, compileTimeout: "200ms" });
    expect(verdict).toMatchObject({ outcome: "error", reason: "the compiler ran out of time" });
    tempFile(`soljson-v${RELEASE}.js`, script, compilersDir);
    expect((await judge({ compilersDir })).outcome).toBe("pass");
  });

  test("cannot grow beyond 1 GB", async () => {
    const compilersDir = tempFolder();
    tempFile(`soljson-v${RELEASE}.js`, "new WebAssembly.Memory({ initial: 1 }).grow(16384);", compilersDir);
    const verdict = await judge({ compilersDir });
    expect(verdict).toMatchObject({ outcome: "error", evidence: { problem: "RangeError: out of memory" } });
  });

  test("sees nothing of the host", async () => {
    const compilersDir = tempFolder();
    tempFile(`soljson-v${RELEASE}.js`, "throw [typeof process, typeof require, typeof fetch].join();", compilersDir);
    const verdict = await judge({ compilersDir });
    expect(verdict).toMatchObject({ outcome: "error", evidence: { problem: "undefined,undefined,undefined" } });
  });
});
