import { Contract, Wallet, ZeroAddress } from "ethers";
import { commitmentsAbi, validatorOracleAbi } from "#src/generated/abis.js";
import { startChain } from "../support/chain.js";
import { runCli } from "../support/cli.js";
import { tempFile } from "../support/files.js";
import { startServer } from "../support/server.js";

const RPC_KEY = "k3y-1n-the-url-0123456789";
let chain, wallet;

beforeAll(async () => (chain = await startChain()));
beforeEach(async () => (wallet = await chain.wallet()));
afterAll(() => chain.stop());

const deploy = (args, { rpc = chain.url, key = wallet.privateKey, env } = {}) =>
  runCli(["deploy", "--rpc", rpc, ...args], { env: { ORACLE_PRIVATE_KEY: key, ...env } });
const oracleAt = (address) => new Contract(address, validatorOracleAbi, chain.provider);
const newAddress = () => Wallet.createRandom().address;

/** A provider in front of the chain, whose `meddle` may answer in its place. */
const startProxy = (meddle) =>
  startServer(async ({ body }) => {
    const forward = () => fetch(chain.url, { method: "POST", headers: { "content-type": "application/json" }, body });
    return meddle(JSON.parse(body)) ?? { body: await (await forward()).text() };
  });

test("deploys everything, with the key as signer and owner, and warns of that", async () => {
  const { code, json, stderr } = await deploy(["--json"]);
  expect(code).toBe(0);
  const oracle = oracleAt(json.oracle);
  expect(json).toMatchObject({ chainId: 31337, validatorUID: await oracle.VALIDATOR_UID() });
  expect((await oracle.MANAGER()).toLowerCase()).toBe(json.manager);
  expect((await oracle.getSigners()).toArray(true)).toEqual([[wallet.address], 1n]);
  expect(await oracle.owner()).toBe(wallet.address);
  expect(await new Contract(json.commitments, commitmentsAbi, chain.provider).ANYONE()).toBe(ZeroAddress);
  expect(await chain.provider.getCode(json.oracle, json.block - 1)).toBe("0x");
  expect(await chain.provider.getCode(json.oracle, json.block)).not.toBe("0x");
  expect(stderr).toMatch(/Warning: the owner .* is also a signer/);
});

test("deploys for another's manager over a WebSocket, with a majority of the signers and no warning", async () => {
  const manager = await chain.deploy("test/fixtures/Managers.sol", "LookupManager");
  const [owner, ...signers] = Array.from({ length: 4 }, newAddress);
  const args = ["--manager", manager.target, "--owner", owner, ...signers.flatMap((signer) => ["--signer", signer])];
  const { code, stdout, stderr } = await deploy(args, { rpc: chain.url.replace("http", "ws") });
  expect(code).toBe(0);
  const oracle = oracleAt(/^ORACLE_ADDRESS=(\S+)$/m.exec(stdout)[1]);
  expect(await oracle.MANAGER()).toBe(manager.target);
  expect(await oracle.owner()).toBe(owner);
  expect((await oracle.getSigners()).toArray(true)).toEqual([signers, 2n]);
  expect(stderr).not.toMatch(/Warning/);
});

test("takes the provider and the key from a settings file", async () => {
  const file = tempFile("settings.yaml", `rpcUrl: ${chain.url}\nprivateKey: "${wallet.privateKey}"\n`);
  const { json } = await runCli(["deploy", "--config", file, "--callback-gas", "400000", "--json"]);
  expect(await oracleAt(json.oracle).CALLBACK_GAS()).toBe(400_000n);
});

test("refuses what cannot work before it sends anything", async () => {
  const token = await chain.deploy("contracts/examples/SampleToken.sol", "SampleToken");
  const signer = newAddress();
  const cases = [
    [["--threshold", "2"], /threshold must be from 1 to the number of signers \(1\)/],
    [["--threshold", "0"], /--threshold must be a whole number/],
    [["--signer", signer, "--signer", signer.toLowerCase()], /named twice/],
    [["--signer", wallet.privateKey], /A signer must be an address/],
    [["--owner", ZeroAddress], /zero address cannot be the owner/],
    [["--manager", signer], /There is no contract at .* on chain 31337/],
    [["--manager", token.target], /is not a manager/],
  ];
  for (const [args, message] of cases) {
    const { code, output } = await deploy(args);
    expect([code, output]).toEqual([3, expect.stringMatching(message)]);
    expect(output).not.toContain(wallet.privateKey.slice(2));
  }
  expect(await wallet.getNonce()).toBe(0);
});

test("names the wallet that is empty, or runs short", async () => {
  for (const [balance, message] of [
    ["0x0", "holds nothing on chain 31337"],
    ["0x100", "cannot pay for this transaction"],
  ]) {
    await chain.rpc("anvil_setBalance", wallet.address, balance);
    const { code, stderr } = await deploy([]);
    expect([code, stderr]).toEqual([3, expect.stringContaining(`${wallet.address.toLowerCase()} ${message}`)]);
  }
});

test("refuses a chain other than the one that the settings name", async () => {
  const { code, stderr } = await deploy([], { env: { ORACLE_CHAIN_ID: "1" } });
  expect([code, stderr]).toEqual([2, expect.stringContaining("serves chain 31337, not chain 1")]);
});

test("never shows the key in a provider's URL, whether it echoes it or is down", async () => {
  const server = await startServer(({ url }) => ({ status: 401, body: `no such project: ${url}` }));
  const refused = await deploy(["--json"], { rpc: `${server.url}/v3/${RPC_KEY}` });
  await server.stop();
  const down = await deploy(["--json"], { rpc: `${server.url}/v3/${RPC_KEY}` });
  for (const { code, json, output } of [refused, down]) {
    expect([code, json.error]).toEqual([2, expect.stringContaining(new URL(server.url).host)]);
    expect(output).not.toContain(RPC_KEY);
  }
});

test("says which managers to use again when it is cut off after deploying them", async () => {
  let sent = 0;
  const proxy = await startProxy(({ method }) =>
    method === "eth_sendRawTransaction" && ++sent > 2 ? { status: 503 } : undefined,
  );
  const { code, stderr } = await deploy([], { rpc: proxy.url });
  await proxy.stop();
  expect([code, stderr]).toEqual([2, expect.stringMatching(/The transaction 0x\w{64} may be out/)]);
  const [, manager] = /add --manager (\w+)/.exec(stderr);
  expect((await deploy(["--manager", manager, "--json"])).json.manager).toBe(manager);
});
