import { join } from "node:path";
import { keccak256, Wallet } from "ethers";
import { createSeal } from "#src/attest/quorum/messages.js";
import { localKey } from "#src/keys/local.js";
import { createApi, createClient, gatherSignedResult } from "#src/sdk/client/index.js";
import { refusal, UNLIMITED } from "../support/api.js";
import { runCli } from "../support/cli.js";
import { tempFile, tempFolder } from "../support/files.js";
import { functionsOn, hexOf } from "../support/functions.js";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";
import { newAddress, newAddresses, startWorld } from "../support/world.js";

// Two real nodes, and a third signer whose place each test fills in its own way.
let world, nodes, third;
let unreachable, delayMs;
const forwardTo = (n) => async (call) => {
  if (!nodes[n] || unreachable?.includes(n)) return "reset";
  const headers = { "x-oracle-signature": call.headers["x-oracle-signature"] };
  const reply = await fetch(nodes[n].url + call.url, { method: "POST", headers, body: call.body });
  const signature = reply.headers.get("x-oracle-signature") ?? "";
  return { status: reply.status, headers: { "x-oracle-signature": signature }, body: await reply.text(), delayMs };
};

const sealOf = (wallet) => createSeal(localKey(wallet.privateKey), { chainId: world.chainId, address: world.address });
async function sealed(wallet, message) {
  const body = JSON.stringify(message);
  return { body, headers: { "x-oracle-signature": await sealOf(wallet).sign(Buffer.from(body)) } };
}
const propose = async (wallet, results, time = Date.now()) =>
  nodes[0].get("/peer/v1/sign", { method: "POST", ...(await sealed(wallet, { kind: "validation", time, results })) });

const disagreements = async () => {
  const countOf = async (node) =>
    Number(/^oracle_disagreements_total (\d+)/m.exec((await node.get("/metrics")).text)[1]);
  return (await countOf(nodes[0])) + (await countOf(nodes[1]));
};

const transactions = async () => {
  const counts = await Promise.all(world.keys.map((key) => world.chain.provider.getTransactionCount(key)));
  return counts.reduce((sum, count) => sum + count);
};

async function paysAll(count) {
  const id = await world.offer();
  const claimers = newAddresses(count);
  for (const claimer of claimers) await world.claim(id, claimer);
  expect(await world.payments(id, count)).toEqual(claimers.sort());
}

let startNode;
beforeAll(async () => {
  world = await startWorld({ signers: 3, threshold: 2 });
  nodes = [];
  third = () => "reset";
  const answers = [forwardTo(0), forwardTo(1), (call) => third(call)];
  const doors = await Promise.all(answers.map(startServer));
  for (const door of doors) world.onStop(door.stop);
  startNode = async (n) =>
    (nodes[n] = await world.start({
      ORACLE_PRIVATE_KEY: world.keys[n].privateKey,
      ORACLE_DATABASE_URL: join(tempFolder(), "oracle.db"),
      ORACLE_PEERS: doors.flatMap(({ url }, other) => (other === n ? [] : url)).join(),
      ORACLE_TURN_TIME: "2s",
      ORACLE_FUNCTIONS_ROUTER: world.functionsRouter,
      ...UNLIMITED,
    }));
  world.doors = doors;
  await startNode(0);
});
beforeEach(() => {
  [unreachable, delayMs] = [[], 0];
  world.answer = () => ({ json: { km: 120 } });
});
afterAll(() => world.stop());

test("refuses to start without the peers that the threshold needs", async () => {
  const alone = world.spawn({ ORACLE_DATABASE_URL: join(tempFolder(), "oracle.db") });
  expect(await alone.exit).toBe(3);
  expect(alone.stderr).toMatch(/wants 2 signatures.*ORACLE_PEERS/);
});

test("one signer sends nothing; a second is enough while the third is gone", async () => {
  const id = await world.offer();
  const claimer = newAddress();
  await world.claim(id, claimer);
  await until("it has asked its peers more than once", () => world.doors[1].calls.length > 1);
  expect(await transactions()).toBe(0);
  await startNode(1);
  expect(await world.payments(id, 1)).toEqual([claimer]);
});

test("nodes take turns, so gas is seldom paid twice", async () => {
  const before = await transactions();
  await paysAll(12);
  expect((await transactions()) - before).toBeLessThanOrEqual(15);
});

test("a peer that never answers stops nothing", async () => {
  third = () => "hang";
  await paysAll(4);
});

test("a peer that is slow is waited for when its signature is needed", async () => {
  // The second node cannot reach the first, which so has to send, with a signature that takes a second each time.
  [third, unreachable, delayMs] = [() => "reset", [0], 1000];
  await paysAll(4);
});

test("a peer that agrees to everything with a false signature costs no transaction", async () => {
  third = ({ body }) => {
    const stances = JSON.parse(body).results.map(() => "agree");
    const signature = world.keys[2].signingKey.sign(keccak256("0x")).serialized;
    return sealed(world.keys[2], { proposal: keccak256(Buffer.from(body)), stances, signature });
  };
  await paysAll(4);
  for (const node of nodes) expect(node.stdout).not.toMatch(/revert/);
});

test("signs only what it reached itself, whatever a signer proposes", async () => {
  const id = await world.offer();
  world.answer = () => ({ json: { km: 1 } });
  const claimer = newAddress();
  const { requestId } = await world.claim(id, claimer);
  await world.reaches(id, claimer, "FAIL");
  await until("this node has judged it", () =>
    nodes[0].logs().some((line) => line.requestId === requestId && line.msg === "judged"),
  );

  const lies = [requestId, keccak256("0x")].map((requestId) => ({ requestId, outcome: "pass", answerHash: null }));
  expect((await propose(world.keys[2], lies)).json).toMatchObject({ stances: ["differ", "unknown"], signature: null });

  const truth = { requestId, outcome: "fail", answerHash: null };
  const [, [expected]] = world.sign([{ ...truth, validationId: id, claimer }], [world.keys[0]]);
  expect((await propose(world.keys[2], [lies[1], truth])).json).toMatchObject({ signature: expected });
});

test("answers no stranger, and no message that is old or too long", async () => {
  expect((await propose(Wallet.createRandom(), [])).status).toBe(401);
  expect((await propose(world.keys[2], [], Date.now() - 3_600_000)).status).toBe(401);
  expect((await propose(world.keys[2], [{ requestId: "x" }])).status).toBe(400);
  expect((await propose(world.keys[2], ["x".repeat(300_000)])).status).toBe(413);
  expect((await propose(world.keys[2], [])).status).toBe(200);
});

test("`register` gives a config and its secret to all nodes, which then agree by it", async () => {
  world.answer = ({ headers }) => ({ json: { km: headers.key === "the-key" ? 120 : 0 } });
  const file = tempFile("run.json", JSON.stringify(world.runningConfig({ headers: { key: "{{secrets.KEY}}" } })));
  const flags = ["--secrets", tempFile("secrets.env", "KEY=the-key"), ...nodes.flatMap(({ url }) => ["--url", url])];
  const env = { ORG_PRIVATE_KEY: world.admins[0].privateKey };
  const { json } = await runCli(["register", file, ...flags, "--json"], { env });
  const [id, claimer] = [await world.challenge(json.configHash), newAddress()];
  await world.claim(id, claimer);
  expect(await world.payments(id, 1)).toEqual([claimer]);
});

test("a Functions request is answered on identical bytes, and not on bytes that differ", async () => {
  let asked = 0;
  world.answer = ({ url }) => ({ body: url === "/same" ? "same" : `differs ${asked++}` });
  const functions = functionsOn(world.chain, world);
  const sub = await functions.subscribe();
  const source = "return Functions.encodeString(await (await fetch(args[0])).text())";
  const ask = (path) => sub.ask(source, { args: [world.api.url + path] });
  const before = await disagreements();
  const disputed = await ask("/differs");
  await until("the nodes have compared their bytes", async () => (await disagreements()) > before);
  expect(await sub.answer(ask("/same"))).toEqual({ response: hexOf("same"), error: "" });
  expect([asked, await functions.eventOf(sub.consumer, "Answered", disputed)]).toEqual([2, undefined]);
  // With a signature, a stranger would read the bytes early, and choose the moment of the callback.
  expect(await refusal(createApi(nodes[0]).getSignature(disputed))).toMatch(/^404.*Functions/);
});

test("a claimer gathers signatures from nodes that cannot reach each other, and submits them", async () => {
  const claimer = await world.chain.wallet();
  const id = await world.offer();
  unreachable = [0, 1];
  const { requestId } = await world.claim(id, claimer);
  const gather = (from) => gatherSignedResult(from.map(createApi), requestId);
  const signed = await until("both have a verdict", () => gather(nodes).catch(() => undefined));
  await expect(gather([nodes[0]])).rejects.toThrow(/wants 2/);
  const { settled } = await createClient({ runner: claimer, oracle: world.address }).submit(signed);
  expect([settled, await world.paid(id)]).toEqual([[requestId], [claimer.address.toLowerCase()]]);
});

test("a request on which nodes disagree holds up no other, shows in the metrics, and expires", async () => {
  third = () => "reset";
  const id = await world.offer();
  const [disputed, ...others] = newAddresses(6);
  let asked = 0;
  world.answer = ({ url }) => ({ json: { km: url.endsWith(disputed) && asked++ === 0 ? 1 : 120 } });
  const before = await disagreements();
  const requests = await world.claimAll(id, [disputed, ...others]);
  expect(await world.payments(id, 5)).toEqual(others.sort());
  await until("it is counted", async () => (await disagreements()) > before);
  expect(await world.state(id, disputed)).toBe("PREVALIDATION");

  await world.chain.rpc("evm_increaseTime", 2 * 86_400);
  await world.chain.rpc("evm_mine");
  const { requestId } = requests.find(({ claimer }) => claimer === disputed);
  await until("it has expired", async () => (await nodes[0].get(`/v1/requests/${requestId}`)).json.state === "expired");
  expect(await world.state(id, disputed)).toBe("NOSTATE");
});
