import { eventsOf } from "../support/platform.js";
import { until } from "../support/until.js";
import { newAddresses } from "../support/world.js";
import { newStore, on, startRig } from "./rig.js";

const LIFETIME = 86_400;
/** The modes of the Receiver contract. */
const [ACCEPT, REVERT, BURN_GAS] = [0, 1, 2];

let rig, world, others;
beforeAll(async () => {
  rig = await startRig();
  ({ world } = rig);
  others = await world.offer(world.runningConfig({ organization: 1 }));
});
afterEach(() => rig.heal());
afterAll(() => world.stop());

const outlive = () => world.chain.rpc("evm_increaseTime", LIFETIME + 1).then(() => rig.mine());

async function offerReceiver(mode) {
  const receiver = await world.chain.deploy("test/fixtures/Receivers.sol", "Receiver");
  await world.chain.mined(receiver.set(mode, "0x"));
  const hash = world.addConfig(world.runningConfig());
  const created = await world.chain.mined(world.oracle.connect(world.admins[0]).createInstance(0, hash, receiver));
  const [{ validationId }] = eventsOf(created, world.oracle, "InstanceConfigured");
  return { id: validationId, receiver };
}

describe("serving one organization", () => {
  beforeAll(() => rig.start({ ORACLE_ORGANIZATIONS: "0" }));

  test("lets another's request expire, with no call and no transaction", async () => {
    const request = await rig.ask(others);
    expect((await rig.reaches(request, "held")).reason).toMatch(/does not serve organization 1/);
    await outlive();
    await rig.reaches(request, "expired");
    expect([rig.apiCalls(request), await rig.nonce()]).toEqual([0, 0]);
    expect(await world.state(others, request.claimer)).toBe("NOSTATE");
  });

  test("delivers a pass whose callback failed once that works, paying for no try that cannot", async () => {
    const { id, receiver } = await offerReceiver(REVERT);
    const selector = world.oracle.interface.getFunction("deliver").selector;

    const request = await rig.ask(id);
    await rig.reaches(request, "settled");
    const nonce = await rig.nonce();
    expect(await rig.metric("undelivered_passes")).toBe(1);
    await rig.paysOnce(await rig.ask());
    await until("it has tried", () => rig.provider.calls.some(({ params }) => params[0]?.data?.startsWith(selector)));
    await rig.idles();
    await world.chain.mined(receiver.set(ACCEPT, "0x"));
    await until("it is delivered", async () => (await rig.metric("undelivered_passes")) === 0);
    expect(await receiver.queryFilter("Received")).toHaveLength(1);
    expect(await rig.nonce()).toBe(nonce + 2);
  });

  test("lets a callback that burns its gas cost no other result of the batch", async () => {
    const { id } = await offerReceiver(BURN_GAS);
    const [burning, sound] = await rig.unseen(async () => [await rig.ask(id), await rig.ask()]);
    await rig.paysOnce(sound);
    expect(await rig.outcomeOf(burning)).toBe("pass");
    expect(await rig.metric('transactions_total{event="reverted"}')).toBe(0);
  });

  test("neither judges nor sends what expired while it was down, and answers what waited to be served", async () => {
    world.answer = () => "hang";
    const judging = await rig.ask();
    await until("the API is asked", () => rig.apiCalls(judging));
    await rig.service.stop();
    const unseen = await rig.ask();
    await outlive();
    await rig.heal();
    const nonce = await rig.nonce();
    await rig.start({ ORACLE_ORGANIZATIONS: "0" });
    for (const request of [judging, unseen]) await rig.reaches(request, "expired");
    expect([rig.apiCalls(judging), rig.apiCalls(unseen), await rig.nonce()]).toEqual([1, 0, nonce]);

    const held = await rig.ask(others);
    await rig.reaches(held, "held");
    await rig.start();
    await rig.paysOnce(held, others);
  });
});

test("stops at an organization's daily budget within one result, serves the other, and lets the rest expire", async () => {
  await rig.start({ ORACLE_DATABASE_URL: newStore(), ORACLE_DAILY_GAS_PER_ORGANIZATION: "100000" });
  world.answer = () => ({ json: { km: 120 } });
  const id = await world.offer();
  const requests = await world.claimAll(id, newAddresses(6));
  const paid = await world.payments(id, 1);
  await until("the rest are held", async () => (await rig.metric('open_requests{state="held"}')) === 5);
  await rig.paysOnce(await rig.ask(others), others);
  const nonce = await rig.nonce();
  await outlive();
  for (const request of requests.filter(({ claimer }) => claimer !== paid[0])) await rig.reaches(request, "expired");
  expect([await world.paid(id), await rig.nonce()]).toEqual([paid, nonce]);
});

test("stops at the overall budget, even where no receipt tells what was spent, and also after a restart", async () => {
  const env = { ORACLE_DATABASE_URL: newStore(), ORACLE_DAILY_GAS: "100000" };
  rig.provider.meddle = on("eth_getTransactionReceipt", () => ({ result: null }));
  await rig.start(env);
  await rig.paysOnce(await rig.ask());
  await until("it has given up on the receipt", () => rig.metric('transactions_total{event="displaced"}'));
  await rig.start(env);
  const request = await rig.ask(others);
  expect((await rig.reaches(request, "held")).reason).toMatch(/gas budget/);
  expect(rig.apiCalls(request)).toBe(0);
});
