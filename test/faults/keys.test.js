import { toQuantity } from "ethers";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";
import { newAddresses } from "../support/world.js";
import { startRig, swallow } from "./rig.js";

let rig, world, senders, env;
beforeAll(async () => {
  rig = await startRig({ env: { ORACLE_REPRICE_AFTER: "200ms" } });
  ({ world } = rig);
  senders = [await world.chain.wallet(), await world.chain.wallet()];
  env = { ORACLE_SENDER_KEYS: senders.map(({ privateKey }) => privateKey).join(), ORACLE_MAX_IN_FLIGHT: "1" };
  await rig.start({ ...env, ORACLE_MAX_BATCH_GAS: "1000000" });
});
afterEach(() => rig.heal());
afterAll(() => world.stop());

const setBalance = (key, wei) => world.chain.rpc("anvil_setBalance", key.address, toQuantity(wei));

test("shares the sending among the keys that pay gas, and the signer pays none", async () => {
  await world.chain.rpc("evm_setAutomine", false);
  const requests = await world.claimAll(rig.id, newAddresses(8));
  await until("both keys have sent", () => new Set(rig.sent().map(({ from }) => from)).size === 2);
  await rig.heal();
  await rig.mine();
  for (const request of requests) await rig.paysOnce(request);
  expect(await rig.nonce()).toBe(0);
});

test("leaves no result with a key that cannot pay while another can", async () => {
  const from = rig.provider.calls.length;
  await setBalance(senders[0], 0);
  for (const request of await world.claimAll(rig.id, newAddresses(8))) await rig.paysOnce(request);
  expect(rig.sent(from).map(({ from }) => from)).toContain(senders[0].address);
  await rig.notReady(new RegExp(`${senders[0].address} cannot pay`, "i"));
  await setBalance(senders[0], 10n ** 22n);
  await rig.ready();
});

test("loses no request when the signer and the keys that pay are replaced, whatever stage it is in", async () => {
  const next = await world.chain.wallet();
  rig.provider.meddle = swallow;
  const signed = await rig.ask();
  await rig.reaches(signed, "batched");
  await world.chain.mined(world.oracle.setSigners([next], 1));
  await rig.notReady(/not one of the contract's signers/);
  const judged = await rig.ask();
  await rig.reaches(judged, "judged");
  await rig.service.stop();
  const unseen = await rig.ask();

  await rig.heal();
  await rig.start({ ORACLE_PRIVATE_KEY: next.privateKey });
  for (const request of [signed, judged, unseen]) await rig.paysOnce(request);
});

test("signs again what a replaced signer had signed, once its transaction has reverted", async () => {
  const [old, next] = [await world.chain.wallet(), await world.chain.wallet()];
  await world.chain.mined(world.oracle.setSigners([old], 1));
  await rig.start({ ...env, ORACLE_PRIVATE_KEY: old.privateKey });
  const from = rig.provider.calls.length;
  rig.provider.meddle = swallow;
  const request = await rig.ask();
  await until("it is sent", () => rig.sent(from).length > 0);
  await rig.service.stop();
  await world.chain.mined(world.oracle.setSigners([next], 1));

  await rig.heal();
  await rig.start({ ...env, ORACLE_PRIVATE_KEY: next.privateKey });
  await rig.paysOnce(request);
  expect(await rig.metric('transactions_total{event="reverted"}')).toBe(1);
});

test("says so while a remote signer is down, and loses no request to it", async () => {
  const [key] = world.keys;
  const refused = new Set(["eth_signTypedData", "eth_signTransaction"]);
  const methods = {
    eth_accounts: () => [key.address],
    eth_signTypedData([, json]) {
      const { domain, types, message } = JSON.parse(json);
      return key.signTypedData(domain, { Results: types.Results, Result: types.Result }, message);
    },
    eth_signTransaction: ([{ gas, nonce, ...fields }]) =>
      key.signTransaction({ ...fields, gasLimit: gas, nonce: Number(nonce), type: 2, chainId: world.chainId }),
  };
  const signer = await startServer(async ({ body }) => {
    const { id, method, params } = JSON.parse(body);
    return refused.has(method)
      ? { status: 503 }
      : { json: { jsonrpc: "2.0", id, result: await methods[method](params) } };
  });
  world.onStop(signer.stop);
  await world.chain.mined(world.oracle.setSigners([key], 1));
  await rig.start({ ORACLE_PRIVATE_KEY: `web3signer:${signer.url}` });

  const request = await rig.ask();
  await rig.notReady(/^signing results keeps failing/);
  refused.delete("eth_signTypedData");
  await rig.notReady(/^sending from \w+ keeps failing/);
  refused.clear();
  await rig.paysOnce(request);
  await rig.ready();
});

test("warns at the start of a key that pays gas and has code", async () => {
  await world.chain.rpc("anvil_setCode", senders[1].address, `0xef0100${world.address.slice(2)}`);
  await rig.start(env);
  expect(rig.service.logs()).toContainEqual(
    expect.objectContaining({ sender: senders[1].address.toLowerCase(), msg: expect.stringContaining("EIP-7702") }),
  );
});
