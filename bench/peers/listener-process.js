// The oracle that one writes in an afternoon, made as fast as ethers allows: pushed logs, many API calls at once, its
// own nonces, no estimates and no waiting for receipts. It stores nothing and tries nothing again.
import { dataSlice, id, Interface, Transaction, Wallet, WebSocketProvider } from "ethers";

const AT_ONCE = 32;
const { url, chainId, privateKey, consumer, api } = JSON.parse(process.argv[2]);
const provider = new WebSocketProvider(url, chainId, { staticNetwork: true });
const { signingKey } = new Wallet(privateKey);
const abi = new Interface(["function answer(address claimer, uint256 passed)"]);
const fixed = { chainId, to: consumer, gasLimit: 60_000, maxFeePerGas: 10n ** 11n, maxPriorityFeePerGas: 1 };
const filter = { address: consumer, topics: [id("Asked(address)")] };
let nonce = 0;
let sending = Promise.resolve();

async function answer({ topics }) {
  const claimer = dataSlice(topics[1], 12);
  const { km } = await (await fetch(`${api}/runners/${claimer}`)).json();
  const data = abi.encodeFunctionData("answer", [claimer, km >= 100 ? 1 : 0]);
  const transaction = Transaction.from({ ...fixed, nonce: nonce++, data });
  transaction.signature = signingKey.sign(transaction.unsignedHash);
  // In the order of their nonces, so that none waits in the pool for an earlier one.
  await (sending = sending.then(() => provider.send("eth_sendRawTransaction", [transaction.serialized])));
}

process.once("disconnect", () => process.exit());
const waiting = (await provider.send("eth_getLogs", [{ ...filter, fromBlock: "0x0" }])).values();
await provider.on(filter, answer);
process.send("ready");
await Promise.all(
  Array.from({ length: AT_ONCE }, async () => {
    for (const log of waiting) await answer(log);
  }),
);
