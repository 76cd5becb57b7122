import { loadKeys } from "#src/keys/load.js";
import { startServer } from "../support/server.js";
import { signable, TRANSACTIONS, walletOf } from "./samples.js";

const [first, second] = ["first", "second"].map(walletOf);
const [[, transaction]] = TRANSACTIONS;
let server;
let signer;

/** Web3Signer's eth1 mode: typed data comes as a string, and the chain is the server's own. */
const METHODS = {
  eth_accounts: () => signer.wallets.map(({ address }) => address.toLowerCase()),
  eth_signTypedData([address, json]) {
    const { domain, types, message } = JSON.parse(json);
    const { EIP712Domain, ...own } = types;
    if (!EIP712Domain) throw new Error("the domain's type is missing");
    return signer.walletFor(address).signTypedData(domain, own, message);
  },
  eth_signTransaction([{ from, gas, nonce, ...fields }]) {
    const settled = { gasLimit: gas, nonce: Number(nonce), type: fields.maxFeePerGas ? 2 : 0, chainId: signer.chainId };
    return signer.walletFor(from).signTransaction({ ...fields, ...settled, ...signer.change });
  },
};

beforeEach(async () => {
  const walletFor = (wanted) => signer.wallets.find(({ address }) => address.toLowerCase() === wanted);
  signer = { wallets: [first], chainId: 31337, walletFor };
  server = await startServer(async ({ body }) => {
    const { id, method, params } = JSON.parse(body);
    return signer.reply ?? { json: { jsonrpc: "2.0", id, result: await METHODS[method](params) } };
  });
});
afterEach(() => server.stop());

const load = async (suffix = "") => (await loadKeys({ privateKey: `web3signer:${server.url}${suffix}` })).signer;

test("signs typed data with the only key that it holds", async () => {
  const key = await load();
  expect(key.address).toBe(first.address.toLowerCase());
  expect(await key.sign(signable())).toBe(first.signingKey.sign(signable().digest).serialized);
});

test.each(TRANSACTIONS)("signs %s with the key that is named", async (_name, unsigned) => {
  signer.wallets = [first, second];
  const key = await load(`#${second.address}`);
  expect(await key.signTransaction(unsigned)).toBe(await second.signTransaction(unsigned.clone()));
});

test("lists the keys that it holds when the choice is open or wrong", async () => {
  await expect(load(`#${second.address}`)).rejects.toThrow(`holds ${first.address.toLowerCase()}.`);
  signer.wallets = [first, second];
  await expect(load()).rejects.toThrow("End its URL with #");
  signer.wallets = [];
  await expect(load()).rejects.toThrow("holds no key");
});

test("refuses a signature by another key", async () => {
  const key = await load();
  signer.walletFor = () => second;
  await expect(key.sign(signable())).rejects.toThrow("is not that of");
  await expect(key.signTransaction(transaction)).rejects.toThrow("is not that of");
});

test("refuses a transaction that the signer has changed", async () => {
  signer.change = { to: second.address };
  await expect((await load()).signTransaction(transaction)).rejects.toThrow("over this transaction");
});

test("names the flag when the signer is set to another chain", async () => {
  signer.chainId = 1;
  await expect((await load()).signTransaction(transaction)).rejects.toThrow("--chain-id=31337");
});

test("reports an outage without the key in its URL, and signs again afterwards", async () => {
  const key = await load("/t0ken-in-path");
  signer.reply = { status: 502, body: "no route to /t0ken-in-path" };
  await expect(key.sign(signable())).rejects.toThrow(/^Web3Signer failed: .*HTTP 502 no route to \[hidden\]$/);
  signer.reply = undefined;
  expect(await key.sign(signable())).toHaveLength(132);
});
