import { until } from "../support/until.js";
import { newAddress } from "../support/world.js";
import { newStore, startRig, swallow } from "./rig.js";

let rig, world;
beforeAll(async () => {
  rig = await startRig({ env: { ORACLE_REPRICE_AFTER: "300ms" } });
  ({ world } = rig);
});
afterEach(() => rig.heal());
afterAll(() => world.stop());

const paidAgain = (request) => until("it is paid on the new fork", () => rig.paymentsOf(request));

describe("with no confirmations", () => {
  beforeAll(() => rig.start());

  test("sends the same transaction again when a reorg drops a result", async () => {
    rig.provider.meddle = swallow;
    const from = rig.provider.calls.length;
    const request = await rig.ask();
    const reorg = await rig.forkPoint();
    await rig.heal();
    await rig.paysOnce(request);
    await reorg();
    await paidAgain(request);
    await rig.paysOnce(request);
    expect(new Set(rig.sent(from).map(({ nonce }) => nonce)).size).toBe(1);
  });

  test("drops a request that vanishes, and pays the one that takes its number", async () => {
    const reorg = await rig.forkPoint();
    const vanished = await rig.ask();
    await rig.paysOnce(vanished);
    await rig.paysOnce(await reorg(() => rig.ask()));
    await rig.reaches(vanished, "dropped");
    expect(await rig.paymentsOf(vanished)).toBe(0);
  });

  test("keeps an API's verdict for a request that moves, even while the API is answering", async () => {
    let answer;
    world.answer = () => new Promise((resolve) => (answer = resolve));
    const [reorg, reorgs] = [await rig.forkPoint(), await rig.metric("reorgs_total")];
    const request = await rig.ask();
    await until("the API is asked", () => answer);
    const moved = await reorg(() => rig.mine().then(() => rig.ask(rig.id, request.claimer)));
    expect(moved).toMatchObject({ requestId: request.requestId, block: request.block + 1 });
    await until("it has seen the reorg", async () => (await rig.metric("reorgs_total")) > reorgs);
    answer({ json: { km: 120 } });
    await rig.paysOnce(moved);
  });

  test("keeps an API's verdict for a request that vanishes and is made again later", async () => {
    const reorg = await rig.forkPoint();
    const request = await rig.ask();
    await rig.paysOnce(request);
    await reorg();
    await rig.reaches(request, "dropped");
    await rig.idles();
    await rig.ask(rig.id, request.claimer);
    await paidAgain(request);
    await rig.paysOnce(request);
  });

  test("judges a moved request again when its verdict rested on the old block, and never resends the old result", async () => {
    const options = {
      address: world.token.target,
      function: "balanceOf(address) returns (uint256)",
      args: ["{{claimer}}"],
    };
    const id = await world.offer({
      organization: 0,
      validator: "call",
      options: { ...options, expect: [{ path: "result", gte: 5 }] },
    });
    const claimer = newAddress();
    await rig.idles();
    const reorg = await rig.forkPoint();
    await world.chain.mined(world.token.mint(claimer, 5));
    const request = await rig.ask(id, claimer);
    expect(await rig.outcomeOf(request)).toBe("pass");
    await rig.idles();
    await reorg(() => rig.ask(id, claimer));
    await until("it is settled again", async () => (await world.state(id, claimer)) !== "PREVALIDATION");
    expect(await world.state(id, claimer)).toBe("FAIL");
  });
});

describe("with confirmations", () => {
  beforeAll(() => rig.start({ ORACLE_CONFIRMATIONS: "3" }));

  test("judges only once a request has them all", async () => {
    const request = await rig.ask();
    await rig.mine(2);
    await rig.reaches(request, "seen");
    await rig.idles();
    expect(rig.apiCalls(request)).toBe(0);
    await rig.mine();
    await rig.paysOnce(request);
  });

  test("never judges a request that vanishes before then", async () => {
    const reorg = await rig.forkPoint();
    const request = await rig.ask();
    await rig.reaches(request, "seen");
    await reorg(() => rig.mine(5));
    await rig.reaches(request, "dropped");
    expect(rig.apiCalls(request)).toBe(0);
  });
});

test("finds a reorg that happened while it was down, and rebuilds a lost store without judging or sending again", async () => {
  await rig.start();
  const settled = await rig.ask();
  await rig.paysOnce(settled);
  const reorg = await rig.forkPoint();
  const vanished = await rig.ask();
  await rig.paysOnce(vanished);
  await rig.service.stop();
  const other = await reorg(() => rig.ask());
  await rig.start();
  await rig.paysOnce(other);
  await rig.reaches(vanished, "dropped");
  await rig.idles();

  await rig.service.stop();
  const open = await rig.ask();
  const [calls, nonce] = [world.api.calls.length, await rig.nonce()];
  await rig.start({ ORACLE_DATABASE_URL: newStore() });
  await rig.paysOnce(open);
  await rig.paysOnce(settled);
  expect([world.api.calls.length, await rig.nonce()]).toEqual([calls + 1, nonce + 1]);
});
