import { join } from "node:path";
import { toBeHex, toQuantity, TypedDataEncoder } from "ethers";
import { createFunctionsKind } from "#src/functions/kind.js";
import { encodeRequest } from "#src/functions/request.js";
import { tempFolder } from "../support/files.js";
import { functionsOn, GWEI, hexOf, MANNER } from "../support/functions.js";
import { deployPlatform } from "../support/platform.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";

const FETCH_KM = `const reply = await Functions.makeHttpRequest({ url: args[0], timeout: 9000 });
if (reply.error) throw Error("no reply");
return Functions.encodeUint256(reply.data.km);`;
const KM = { response: toBeHex(120, 32), error: "" };
let world, functions, sub, unserved, service, env;

beforeAll(async () => {
  world = await startWorld();
  functions = functionsOn(world.chain, world);
  [sub, unserved] = [await functions.subscribe(), await functions.subscribe()];
  env = {
    ORACLE_FUNCTIONS_ROUTER: functions.address,
    ORACLE_FUNCTIONS_SUBSCRIPTIONS: `${sub.id}`,
    ORACLE_SANDBOX_RESULT_BYTES: "1000",
    ORACLE_ORGANIZATIONS: "0",
  };
  service = await world.start(env);
});
beforeEach(() => {
  world.api.calls.length = 0;
  world.answer = () => ({ json: { km: 120 } });
});
afterAll(() => world.stop());

const askKm = () => sub.ask(FETCH_KM, { args: [world.api.url] });
const keysSent = () => world.api.calls.map(({ headers }) => headers["idempotency-key"]);
const settled = (requestId) =>
  until("the service knows it settled", async () => {
    const { json } = await service.get(`/v1/requests/${requestId}`);
    return json.state === "settled" && json;
  });

test("a consumer on Chainlink's client gets its source's bytes, beside a validation, and the sender is repaid", async () => {
  const before = await world.chain.provider.getBalance(world.keys[0]);
  const source = "return Functions.encodeString(JSON.stringify([args, bytesArgs, secrets]))";
  const requestId = await sub.ask(source, { args: ["é", ""], bytesArgs: ["0x00FF"] });
  const response = hexOf('[["é",""],["0x00ff"],{}]');
  expect(await sub.answer(requestId)).toEqual({ response, error: "" });
  expect(await settled(requestId)).toMatchObject({ outcome: "pass", answer: response, subscription: `${sub.id}` });
  const lost = before - (await world.chain.provider.getBalance(world.keys[0]));
  expect(lost).toBeLessThan(10_000n * GWEI);

  const [id, claimer] = [await world.offer(), newAddress()];
  await world.claim(id, claimer);
  expect(await world.payments(id, 1)).toEqual([claimer]);
});

test("every call carries the request's id, which the source cannot replace", async () => {
  const source = `for (const n of [1, 2]) await fetch(args[0], { headers: { "Idempotency-Key": "mine" } });
    return new Uint8Array(1);`;
  const requestId = await sub.ask(source, { args: [world.api.url] });
  await sub.answer(requestId);
  expect(keysSent()).toEqual([requestId, `${requestId}-2`]);
});

test("whatever goes wrong reaches the consumer as an error that says what", async () => {
  const cases = [
    [() => sub.send("0xdeadbeef"), /^the request is not CBOR/],
    [() => sub.ask("throw Error('')"), /./],
    [() => sub.ask("throw Error('€'.repeat(500))"), /^€{85}$/],
    [() => sub.ask("return new Uint8Array(257)"), /^response >256 bytes$/],
    [() => sub.ask("return secrets.key", { withSecrets: true }), /has stored no secrets/],
  ];
  for (const [ask, error] of cases)
    expect(await sub.answer(ask())).toEqual({ response: "0x", error: expect.stringMatching(error) });
});

test("runs nothing for a subscription that is not served, and tells its consumer", async () => {
  const { error } = await unserved.answer(unserved.ask(FETCH_KM, { args: [world.api.url] }));
  expect([error, world.api.calls]).toEqual([`this oracle does not serve subscription ${unserved.id}`, []]);
});

test("runs a source again after an outage, three times at most, but not after a plain refusal", async () => {
  world.answer = () => ["reset", { status: 503 }][world.api.calls.length - 1] ?? { json: { km: 120 } };
  const requestId = await askKm();
  expect([await sub.answer(requestId), keysSent()]).toEqual([KM, [requestId, requestId, requestId]]);

  for (const [status, runs] of [
    [500, 3],
    [404, 1],
  ]) {
    world.api.calls.length = 0;
    world.answer = () => ({ status });
    expect([(await sub.answer(askKm())).error, world.api.calls.length]).toEqual(["no reply", runs]);
  }
});

test("a callback that fails ends its request, and the reason is kept", async () => {
  await world.chain.mined(sub.consumer.behave(MANNER.reverts, "0x"));
  const { unpaidReason } = await settled(await askKm());
  await world.chain.mined(sub.consumer.behave(MANNER.sound, "0x"));
  expect([unpaidReason, world.api.calls.length]).toEqual([expect.stringContaining('"no"'), 1]);
});

test("holds a result while gas costs more than it repays, and sends it once the owner raises the highest tip", async () => {
  await service.stop();
  const requestId = await askKm();
  await world.chain.mined(functions.router.setTerms(0, 1, 256));
  await world.chain.rpc("anvil_setNextBlockBaseFeePerGas", toQuantity(1));
  await world.chain.rpc("evm_mine");
  const nonce = await world.keys[0].getNonce();
  service = await world.start({ ...env, ORACLE_MIN_TIP_GWEI: "1" });
  await until("it warns", () => service.logs().some(({ msg }) => /results wait.*--max-tip/.test(msg)));
  expect(await world.keys[0].getNonce()).toBe(nonce);

  await world.chain.mined(functions.router.setTerms(0, 2n * GWEI, 256));
  expect([await sub.answer(requestId), world.api.calls.length]).toEqual([KM, 1]);
});

test("a new store runs only what is still open", async () => {
  await service.stop();
  const requestId = await askKm();
  service = await world.start({ ...env, ORACLE_DATABASE_URL: join(tempFolder(), "new.db") });
  expect([await sub.answer(requestId), keysSent()]).toEqual([KM, [requestId]]);
});

test("a judge that broke down still delivers an error, signed alike as a digest and as typed data", async () => {
  await service.stop();
  const requestId = await sub.send(encodeRequest({ source: "x", args: [], bytesArgs: [], wantsSecrets: false }));
  const kind = createFunctionsKind({ router: { address: functions.address, chainId: world.chainId } });
  const results = [{ requestId, outcome: "error", answer: null }];
  const { digest, typedData } = kind.signable(results);
  const { domain, types, message } = typedData();
  expect(TypedDataEncoder.hash(domain, types, message)).toBe(digest);
  const data = kind.encodeSubmit(results, [world.keys[0].signingKey.sign(digest).serialized]);
  await world.chain.mined(world.owner.sendTransaction({ to: functions.address, data }));
  expect(await sub.answer(requestId)).toEqual({ response: "0x", error: "the oracle could not run this request" });
});

test("refuses to start with what is no router of this oracle", async () => {
  const other = await deployPlatform(world.chain);
  for (const [address, message] of [
    [newAddress(), "There is no contract at"],
    [world.address, "is not one of our Functions routers"],
    [other.functionsRouter, `belongs to the oracle contract ${other.address}`],
  ]) {
    const refused = world.spawn({ ORACLE_FUNCTIONS_ROUTER: address });
    expect([await refused.exit, refused.stdout + refused.stderr]).toEqual([3, expect.stringContaining(message)]);
  }
});
