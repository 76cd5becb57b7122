import { AbiCoder, toQuantity } from "ethers";
import { createApi, createClient, gatherSignedResult } from "#src/sdk/client/index.js";
import { holdRepliesToOpenApi, inState, refusal, signedIn, UNLIMITED } from "../support/api.js";
import { until } from "../support/until.js";
import { newAddress, newAddresses, startWorld } from "../support/world.js";

let world, service, anyone, admin, id, passed, failed;
const answers = {};
holdRepliesToOpenApi();

const ask = async (instance, claimer = newAddress(), input) => (await world.claim(instance, claimer, input)).requestId;
const idsOf = ({ items }) => items.map(({ requestId }) => requestId);

async function askWith(answer, instance = id) {
  const claimer = newAddress();
  answers[claimer] = answer;
  return ask(instance, claimer);
}

beforeAll(async () => {
  world = await startWorld();
  world.answer = ({ url }) => answers[url.split(/[/?]/)[2]] ?? { json: { km: 120 } };
  service = await world.start({ ...UNLIMITED, ORACLE_ORGANIZATIONS: "0" });
  anyone = createApi(service);
  admin = await signedIn(service, world.admins[0]);
  id = await world.offer(
    { ...world.runningConfig({ query: { key: "private-part" } }), title: "Run" },
    { reward: 5n, places: 9 },
  );
  passed = await inState(service, await ask(id));
  failed = await inState(service, await askWith({ json: { km: 73.25 } }));
});
afterAll(() => world.stop());

test("tells a front end of the chain, the contracts and the validators", async () => {
  const info = await anyone.getInfo();
  expect(info).toMatchObject({ chainId: world.chainId, validatorUID: world.validatorUID, threshold: 1, fee: "0" });
  expect(info.organizationManager).toBe(world.organizations.target.toLowerCase());
  expect(info).not.toHaveProperty("devWallet");
  expect((await anyone.listValidators()).items.find(({ name }) => name === "http").starter).toContain(
    "validator: http",
  );
});

test("shows anyone an instance's rule and challenge, and of its URL only the host", async () => {
  const instance = await anyone.getInstance(id);
  expect(instance).toMatchObject({ title: "Run", validator: "http", input: [], served: true, organization: "0" });
  expect(instance.organizationName).toBe("Organization 0");
  expect(instance.challenge).toMatchObject({ reward: "5", places: 9, claimed: 1, decimals: 18, state: "active" });
  expect(JSON.stringify(instance)).not.toMatch(/private-part|runners/);
  expect((await anyone.listInstances({ configHash: instance.configHash })).items).toMatchObject([
    { validationId: `${id}` },
  ]);
  expect(await refusal(anyone.getInstance(999))).toMatch(/^404/);
});

test("shows anyone the outcome and why, and only the organization the evidence", async () => {
  expect(passed).toMatchObject({ outcome: "pass", paid: true, paidTransaction: passed.transaction });
  expect(failed).toMatchObject({ outcome: "fail", paid: null, reason: expect.stringContaining("km") });
  expect(JSON.stringify(await anyone.listRequests())).not.toContain("73.25");
  expect(JSON.stringify((await admin.getEvidence(0, failed.requestId)).evidence)).toContain("73.25");
  expect(idsOf(await admin.listEvidence(0, { outcome: "fail" }))).toEqual([failed.requestId]);
  const stranger = await signedIn(service, world.admins[1]);
  expect(await refusal(stranger.getEvidence(1, failed.requestId))).toMatch(/^404/);
  expect(idsOf(await stranger.listEvidence(1, { validationId: id }))).toEqual([]);
});

test("finds requests by instance, claimer and outcome, in either case of hex", async () => {
  const upper = (hex) => `0x${hex.slice(2).toUpperCase()}`;
  expect(idsOf(await anyone.listRequests({ validationId: id }))).toEqual([failed.requestId, passed.requestId]);
  expect(idsOf(await anyone.listRequests({ claimer: upper(passed.claimer) }))).toEqual([passed.requestId]);
  expect((await anyone.getRequest(upper(passed.requestId))).claimer).toBe(passed.claimer);
});

test("exports requests as CSV", async () => {
  const [header, ...rows] = (await admin.exportRequests(0, { validationId: id })).trim().split("\r\n");
  expect(header).toMatch(/^"requestId",.*"evidence"$/);
  expect(rows).toEqual([expect.stringMatching(/"fail".*73\.25/), expect.stringContaining(passed.transaction)]);
});

test("counts outcomes and delay for the operator", async () => {
  for (const [bucket, length] of Object.entries({ minute: 60, hour: 24, day: 30 })) {
    const { items } = await anyone.getActivity(bucket);
    const total = (name) => items.reduce((sum, item) => sum + item[name], 0);
    expect([items.length, total("pass"), total("fail")]).toEqual([length, 1, 1]);
    expect(total("meanDelayMs")).toBeGreaterThan(0);
  }
});

test("shows a pass that the manager would not pay as unpaid, and why", async () => {
  const small = await world.offer(undefined, { places: 1 });
  const claims = await world.claimAll(small, newAddresses(2));
  const requests = await Promise.all(claims.map(({ requestId }) => inState(service, requestId)));
  expect(requests.filter(({ paid }) => !paid)).toMatchObject([
    { outcome: "pass", unpaidReason: expect.stringContaining("all its places") },
  ]);
});

test("says why a request is held, signs nothing for it, and does not explain what other signers settled", async () => {
  const unserved = await world.offer(world.runningConfig({ organization: 1 }));
  const held = await inState(service, await ask(unserved), "held");
  expect(held).toMatchObject({ outcome: null, reason: expect.stringContaining("does not serve") });
  expect((await anyone.getInstance(unserved)).served).toBe(false);
  expect(idsOf(await anyone.listStuck({ olderThan: 0 }))).toContain(held.requestId);
  expect(await refusal(anyone.getSignature(held.requestId))).toMatch(/^409.*no verdict/);
  await world.submit([{ ...held, outcome: "fail" }]);
  expect(await inState(service, held.requestId)).toMatchObject({ outcome: "fail", reason: "other signers settled it" });
});

test("ranks settled passes on a board that instances share", async () => {
  const task = (points) => ({
    ...{ organization: 0, validator: "points", input: [{ name: "team", type: "string" }] },
    options: { points, board: "course", team: "{{input.team}}", of: { validator: "balance", options: { atLeast: 1 } } },
  });
  const [easy, hard] = [await world.offer(task(10)), await world.offer(task(25))];
  expect(await anyone.getLeaderboard(id)).toMatchObject({ board: null, items: [] });
  for (const [instance, team] of [
    [easy, "Red"],
    [easy, "Red"],
    [hard, "Blue"],
  ]) {
    await inState(service, await ask(instance, newAddress(), AbiCoder.defaultAbiCoder().encode(["string"], [team])));
  }
  const items = [
    { rank: 1, entrant: "Blue", score: 25, passes: 1 },
    { rank: 2, entrant: "Red", score: 20, passes: 2 },
  ];
  expect(await anyone.getLeaderboard(easy)).toEqual({
    board: "course",
    ranking: "total",
    unit: "points",
    items,
    next: null,
  });
  const { next: cursor } = await anyone.getBoard(0, "course", { limit: 1 });
  expect((await anyone.getBoard(0, "course", { cursor })).items).toEqual(items.slice(1));
  expect((await anyone.listBoards(0)).items).toEqual([{ board: "course" }]);
});

test("a claimer submits their own result while the oracle has no gas", async () => {
  await world.chain.rpc("anvil_setBalance", world.keys[0].address, toQuantity(0));
  const claimer = await world.chain.wallet();
  const requestId = await ask(id, claimer);
  const signed = await until("there is a verdict", () =>
    gatherSignedResult([anyone], requestId).catch(() => undefined),
  );
  const { settled } = await createClient({ runner: claimer, oracle: world.address }).submit(signed);
  expect(settled).toEqual([requestId]);
  expect(await inState(service, requestId)).toMatchObject({ outcome: "pass", paid: true });
  expect(await refusal(anyone.getSignature(requestId))).toMatch(/^409.*settled/);
});
