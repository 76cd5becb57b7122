import { toBeHex } from "ethers";
import { newStore, startRig, swallow } from "../faults/rig.js";
import { functionsOn } from "../support/functions.js";
import { startPostgres } from "../support/postgres.js";
import { until } from "../support/until.js";

const COUNT_CALLS = `const reply = await Functions.makeHttpRequest({ url: args[0], timeout: 9000 });
return Functions.encodeUint256(reply.data.calls);`;

describe.each(["SQLite", "PostgreSQL"])("Functions requests in a reorg, on %s", (store) => {
  let rig, world, sub;

  beforeAll(async () => {
    rig = await startRig({ env: { ORACLE_REPRICE_AFTER: "300ms" } });
    ({ world } = rig);
    const postgres = store === "PostgreSQL" ? await startPostgres() : undefined;
    if (postgres) world.onStop(postgres.stop);
    const functions = functionsOn(world.chain, world);
    sub = await functions.subscribe();
    await rig.start({
      ORACLE_DATABASE_URL: (await postgres?.newDatabase()) ?? newStore(),
      ORACLE_FUNCTIONS_ROUTER: functions.address,
      ORACLE_FUNCTIONS_SUBSCRIPTIONS: `${sub.id}`,
    });
  });
  beforeEach(() => {
    world.api.calls.length = 0;
    // Each run of a source gives another response, so a second run would show.
    world.answer = () => ({ json: { calls: world.api.calls.length } });
  });
  afterAll(() => world.stop());

  const ask = async (path = "") => ({ requestId: await sub.ask(COUNT_CALLS, { args: [world.api.url + path] }) });
  const responsesTo = async ({ requestId }) =>
    (await sub.consumer.queryFilter(sub.consumer.filters.Answered(requestId), 0)).map(({ args }) => args.response);

  async function isAnsweredOnce(request, calls) {
    await sub.answer(request.requestId);
    await rig.reaches(request, "settled");
    expect([await responsesTo(request), world.api.calls.length]).toEqual([[toBeHex(calls, 32)], calls]);
  }

  test("a response that is dropped is sent again, and its source is not run again", async () => {
    rig.provider.meddle = swallow;
    const request = await ask();
    const reorg = await rig.forkPoint();
    rig.provider.meddle = undefined;
    await isAnsweredOnce(request, 1);
    await reorg();
    await isAnsweredOnce(request, 1);
  });

  test("the request that takes a vanished one's number gets its own response", async () => {
    const reorg = await rig.forkPoint();
    const vanished = await ask("/first");
    await isAnsweredOnce(vanished, 1);
    await isAnsweredOnce(await reorg(() => ask("/second")), 2);
    await rig.reaches(vanished, "dropped");
    expect(await responsesTo(vanished)).toEqual([]);
  });

  test("a request that moves while its source runs keeps that run's response", async () => {
    let answer;
    world.answer = () => new Promise((resolve) => (answer = resolve));
    const [reorg, reorgs] = [await rig.forkPoint(), await rig.metric("reorgs_total")];
    const request = await ask();
    await until("the API is asked", () => answer);
    expect(await reorg(() => rig.mine().then(() => ask()))).toEqual(request);
    await until("it has seen the reorg", async () => (await rig.metric("reorgs_total")) > reorgs);
    answer({ json: { calls: 1 } });
    await isAnsweredOnce(request, 1);
  });
});
