import { AbiCoder } from "ethers";
import { example } from "../support/rules.js";
import { until } from "../support/until.js";
import { startWorld } from "../support/world.js";

const TASKS = ["1-deploy", "2-revert", "3-event"];
let world, service;

beforeAll(async () => {
  world = await startWorld();
  for (const task of TASKS) await world.offer(example(`course/${task}`), { reward: 7n });
  service = await world.start();
});
afterAll(() => world?.stop());

async function enrol(team) {
  const wallet = await world.chain.wallet();
  const homework = await world.chain.deploy("test/fixtures/Answers.sol", "Homework", [], wallet);
  return { wallet, homework, team };
}

async function hand(task, { wallet, homework, team }, state) {
  const values = [homework.target, homework.deploymentTransaction().hash, team];
  await world.claim(task, wallet, AbiCoder.defaultAbiCoder().encode(["address", "bytes32", "string"], values));
  await world.reaches(task, wallet, state);
}

test("pays each task only after the one before, and adds up points by team or by claimer", async () => {
  const [first, second, alone] = await Promise.all(["Red", "Red", ""].map(enrol));
  await hand(1, first, "FAIL");
  await Promise.all([first, second, alone].map((student) => hand(0, student, "SUCCESS")));
  await hand(1, first, "SUCCESS");
  await hand(2, first, "FAIL");
  await world.chain.mined(first.homework.greet("hello"));
  await world.chain.mined(second.homework.greet("hello"));
  await Promise.all([hand(2, first, "SUCCESS"), hand(2, second, "FAIL")]);

  const rewards = await Promise.all([first, second, alone].map(({ wallet }) => world.token.balanceOf(wallet)));
  expect(rewards).toEqual([21n, 7n, 7n]);
  const board = await until("the board counts every pass", async () => {
    const { json } = await service.get("/v1/instances/0/leaderboard");
    return json.items.reduce((sum, { passes }) => sum + passes, 0) === 5 && json;
  });
  expect(board).toMatchObject({
    ranking: "total",
    unit: "points",
    items: [
      { rank: 1, entrant: "Red", score: 70, passes: 4 },
      { rank: 2, entrant: alone.wallet.address.toLowerCase(), score: 10, passes: 1 },
    ],
  });
});

test("another student's contract earns nothing", async () => {
  const copier = { ...(await enrol("Blue")), wallet: await world.chain.wallet() };
  await hand(0, copier, "FAIL");
  expect(await world.token.balanceOf(copier.wallet)).toBe(0n);
});
