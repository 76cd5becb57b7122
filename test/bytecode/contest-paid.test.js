import { join } from "node:path";
import { tempFolder } from "../support/files.js";
import { until } from "../support/until.js";
import { startWorld } from "../support/world.js";
import { adder, gasOf, prepareContest } from "./contest.js";

let world;
beforeAll(async () => (world = await startWorld()));
afterAll(() => world.stop());

const leaderOn = (service, id, entrant) =>
  until(`${entrant} is on the leaderboard`, async () => {
    const { json } = await service.get(`/v1/instances/${id}/leaderboard`);
    return json.items.find((item) => item.entrant === entrant);
  });

test("the gas contest pays each new leader and no recipient, also on a node with a new store", async () => {
  const { config, prepare } = await prepareContest(world.chain);
  const id = await world.offer(config, { reward: 100n });
  const recipient = `0x${"ab".repeat(20)}`;
  const [first, dearer, equal] = [await prepare(adder(5)), await prepare(adder(6)), await prepare(adder(5))];
  const cheaper = await prepare(adder(0), { recipient });
  const ask = ({ wallet, input }) => world.claim(id, wallet, input);

  // Both are pending when the service first sees them.
  await ask(first);
  await ask(dearer);
  const service = await world.start();
  await world.reaches(id, first.claimer, "SUCCESS");
  await world.reaches(id, dearer.claimer, "FAIL");
  expect(await leaderOn(service, id, first.claimer)).toMatchObject({ rank: 1, score: gasOf(5) });
  await service.stop();

  const rebuilt = await world.start({ ORACLE_DATABASE_URL: join(tempFolder(), "new.db") });
  await ask(equal);
  await ask(cheaper);
  await world.reaches(id, equal.claimer, "FAIL");
  expect(await world.payments(id, 2)).toEqual([first.claimer, cheaper.claimer].sort());
  const balances = await Promise.all([cheaper.claimer, recipient].map((account) => world.token.balanceOf(account)));
  expect(balances).toEqual([100n, 0n]);
  expect(await leaderOn(rebuilt, id, recipient)).toMatchObject({ rank: 1, score: gasOf(0) });
});
