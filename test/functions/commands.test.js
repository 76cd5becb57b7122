import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runCli } from "../support/cli.js";
import { tempFile } from "../support/files.js";
import { COIN, functionsOn, hexOf } from "../support/functions.js";
import { newAddress, startWorld } from "../support/world.js";

const SECRET = "sk-live-4f9a8c2e71d05b36";
const SHOW_NAMES = "return Functions.encodeString(Object.keys(secrets).join() || 'none')";
let world, functions, service;

beforeAll(async () => {
  world = await startWorld();
  functions = functionsOn(world.chain, world);
  service = await world.start({ ORACLE_FUNCTIONS_ROUTER: functions.address });
});
afterAll(() => world.stop());

function as(wallet, ...args) {
  const keys = { ORG_PRIVATE_KEY: wallet.privateKey, OWNER_PRIVATE_KEY: wallet.privateKey };
  const env = { ORACLE_RPC_URL: world.chain.url, ORACLE_FUNCTIONS_ROUTER: functions.address, ...keys };
  return runCli(["functions", ...args.map(String)], { env });
}
const store = ({ id }, wallet, text, ...more) =>
  as(wallet, "secrets", id, "--url", service.url, "--secrets", tempFile("secrets.env", text), ...more);
const refusal = (text) => ({ code: 3, stderr: expect.stringContaining(text) });

test("a user creates, funds and cancels a subscription from a terminal", async () => {
  const [user, consumer, to] = [await world.chain.wallet(), newAddress(), newAddress()];
  const id = (await as(user, "create", "--consumer", consumer, "--json")).json.subscriptionId;
  await as(user, "fund", id, "0.5");
  expect((await as(user, "show", id, "--json")).json).toMatchObject({ balance: `${COIN / 2n}`, consumers: [consumer] });
  await as(user, "cancel", id, to);
  expect(await world.chain.provider.getBalance(to)).toBe(COIN / 2n);
  expect(await as(user, "show", id)).toMatchObject(refusal("no such subscription"));
});

test("request prints the decoded answer and its cost, or an error that a terminal cannot obey", async () => {
  const [sub, empty] = [await functions.subscribe(), await functions.subscribe(0n)];
  const file = tempFile(
    "source.js",
    "if (!args[0]) throw Error('no \\x1b[2J'); return Functions.encodeInt256(-args[0])",
  );
  const request = ({ owner, id }, ...more) => as(owner, "request", file, "--subscription", id, ...more);
  const { code, json } = await request(sub, "--arg", "7", "--returns", "int256", "--json");
  expect([code, json.decoded, json.cost]).toEqual([0, "-7", `${COIN - (await sub.read()).balance}`]);
  expect(await request(sub)).toMatchObject({ code: 2, stdout: expect.stringMatching(/^error +no +\[2J$/m) });
  expect(await request(empty)).toMatchObject(refusal("Add some with `functions fund`"));
});

test("sends no coins to another's subscription, or to what is no router, by a slip", async () => {
  const [{ id }, user] = [await functions.subscribe(), await world.chain.wallet()];
  expect(await as(user, "fund", id, "1")).toMatchObject(refusal("add --gift"));
  expect(await as(user, "fund", id, "1", "--router", world.address)).toMatchObject(
    refusal("not one of our Functions routers"),
  );
  expect(await as(user, "add-consumer", id, user.address)).toMatchObject(refusal("Only the subscription's owner"));
  expect(await user.getNonce()).toBe(0);
  expect((await as(user, "fund", id, "1", "--gift", "--json")).json.balance).toBe(`${2n * COIN}`);
});

test("the oracle's owner changes one term at a time, and withdraws the fees", async () => {
  const { json } = await as(world.owner, "terms", "--fee", "0.001", "--json");
  expect(json).toEqual({ fee: `${COIN / 1000n}`, maxTip: "2000000000", maxResponseBytes: 256 });
  const sub = await functions.subscribe();
  await sub.answer(sub.ask(SHOW_NAMES));
  expect((await as(world.owner, "withdraw", "--json")).json.amount).toBe(json.fee);
});

test("a secret goes only to its hosts, and shows in no error, log, reply or file", async () => {
  const sub = await functions.subscribe();
  const file = `KEY=${SECRET}\nFAR=far-away-${SECRET.slice(-6)}x\nFAR.hosts=api.example.com\nPIN=73194\nPIN.hosts=api.example.com`;
  expect(await store(sub, sub.owner, file)).toMatchObject(refusal("Say where KEY may be sent"));
  expect((await store(sub, sub.owner, file, "--hosts", "127.0.0.1")).code).toBe(0);

  world.answer = ({ headers }) => ({ status: 401, body: `bad key ${headers.authorization}` });
  const source = `const call = (authorization) => fetch(args[0], { headers: { authorization } });
    for (const other of [secrets.FAR, btoa("user:" + secrets.FAR), secrets.PIN]) await call(other);
    const said = await (await call(secrets.KEY)).text();
    console.log(said);
    throw Error(said);`;
  const requestId = await sub.ask(source, { args: [world.api.url], withSecrets: true });
  expect((await sub.answer(requestId)).error).toBe("bad key [secret]");
  expect(world.api.calls.map(({ headers }) => headers.authorization)).toEqual([SECRET]);

  const { stdout } = await as(sub.owner, "logs", sub.id, requestId, "--url", service.url);
  expect(stdout).toMatch(/secret FAR was not stored for 127.0.0.1.*secret PIN was not.*bad key \[secret\]/s);
  expect(await as(world.owner, "logs", sub.id, requestId, "--url", service.url)).toMatchObject(refusal("Only 0x"));
  const files = readdirSync(world.folders.data).map((name) => readFileSync(join(world.folders.data, name), "latin1"));
  const { text } = await service.get(`/v1/requests/${requestId}`);
  expect([service.stdout, stdout, text, ...files].filter((told) => told.includes(SECRET))).toEqual([]);
});

test("secrets serve only requests that name some, and only under the owner who stored them", async () => {
  const [sub, heir] = [await functions.subscribe(), await world.chain.wallet()];
  const names = (withSecrets) => sub.answer(sub.ask(SHOW_NAMES, { withSecrets }));
  const storeAs = (wallet, text) => store(sub, wallet, text, "--hosts", "none");
  expect(await storeAs(heir, `HEIRS=${SECRET}`)).toMatchObject(refusal("is not the owner of subscription"));
  await storeAs(sub.owner, `REPLACED=${SECRET}`);
  await storeAs(sub.owner, `FIRSTS=${SECRET}`);
  expect([(await names(true)).response, (await names(false)).response]).toEqual([hexOf("FIRSTS"), hexOf("none")]);

  await as(sub.owner, "transfer", sub.id, heir.address);
  await as(heir, "accept", sub.id);
  expect((await names(true)).error).toMatch("has stored no secrets");
  await storeAs(heir, `HEIRS=${SECRET}`);
  await as(sub.owner, "secrets", sub.id, "--url", service.url, "--delete");
  expect((await as(sub.owner, "secrets", sub.id, "--url", service.url, "--json")).json).toEqual([]);
  expect((await names(true)).response).toBe(hexOf("HEIRS"));
});
