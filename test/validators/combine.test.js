import { createTester } from "#src/sdk/testing.js";
import { not, rule } from "../support/rules.js";
import { startServer } from "../support/server.js";

let api, tester, pass, fail, missing, outage;
const all = (...of) => rule("all", { of });
const any = (...of) => rule("any", { of });
const two = (...of) => rule("any", { of, atLeast: 2 });
const judge = (config, claim) => tester.judge({ config, ...claim });

beforeAll(async () => {
  const replies = {
    "/pass": { json: { ok: true } },
    "/fail": { json: { ok: false } },
    "/missing": { json: {} },
    "/outage": { status: 503, headers: { "retry-after": "7" }, json: {} },
  };
  api = await startServer(({ url }) => replies[url]);
  tester = await createTester({ allowHosts: ["127.0.0.1"] });
  const ask = (path) => rule("http", { url: api.url + path, expect: [{ path: "ok", equals: true }] });
  [pass, fail, missing, outage] = Object.keys(replies).map(ask);
});
afterAll(() => Promise.all([tester.close(), api.stop()]));

test.each([
  [() => all(pass, pass), "pass"],
  [() => all(pass, fail), "fail"],
  [() => all(pass, outage), "error"],
  [() => all(outage, fail), "fail"],
  [() => all(outage, missing), "fail"],
  [() => any(fail, pass), "pass"],
  [() => any(outage, pass), "pass"],
  [() => any(fail, missing), "fail"],
  [() => any(fail, outage), "error"],
  [() => two(pass, fail, pass), "pass"],
  [() => two(pass, outage, fail), "error"],
  [() => two(outage, fail, fail), "fail"],
  [() => two(pass, outage, pass), "pass"],
  [() => not(pass), "fail"],
  [() => not(fail), "pass"],
  [() => not(outage), "error"],
  [() => not(missing), "fail"],
  [() => not(not(pass)), "pass"],
  [() => not(not(fail)), "fail"],
  [() => not(not(missing)), "fail"],
  [() => not(not(not(missing))), "fail"],
  [() => not(not(outage)), "error"],
  [() => not(any(fail, fail)), "pass"],
  [() => not(any(fail, missing)), "fail"],
  [() => not(all(pass, missing)), "fail"],
  [() => not(all(fail, missing)), "pass"],
  [() => not(all(outage, fail)), "pass"],
  [() => not(all(outage, missing)), "error"],
  [() => not(any(fail, all(outage, missing))), "error"],
  [() => not(any(missing, all(outage, missing))), "fail"],
  [() => not(two(fail, missing, pass)), "fail"],
  [() => not(two(fail, pass, fail)), "pass"],
])("%s is %s", async (make, outcome) => {
  expect((await judge(make())).outcome).toBe(outcome);
});

test("calls no API once the outcome is settled, since a call may use up a claim", async () => {
  api.calls.length = 0;
  await judge(all(missing, pass));
  await judge(any(pass, fail));
  expect(api.calls.map(({ url }) => url)).toEqual(["/missing", "/pass"]);
});

test("an inner error keeps its advice on trying again", async () => {
  expect(await judge(not(any(fail, outage)))).toMatchObject({ outcome: "error", retry: true, retryAfterMs: 7000 });
  const hopeless = rule("balance", { atLeast: 1 });
  expect(await judge(any(fail, hopeless))).toMatchObject({ outcome: "error", retry: false });
  expect(await judge(any(hopeless, outage))).toMatchObject({ outcome: "error", retry: true });
});

test("the evidence shows each rule that was judged", async () => {
  const { evidence } = await judge(any(fail, pass, outage));
  expect(evidence.rules.map(({ outcome }) => outcome)).toEqual(["fail", "pass"]);
});

test("refuses a rule that nobody or everybody could meet", () => {
  expect(() => tester.describe(two(pass))).toThrow(/atLeast: must be at most 1/);
  expect(() => tester.describe(all())).toThrow(/options\.of/);
});

describe("points", () => {
  const points = (of) => ({
    input: [{ name: "team", type: "string" }],
    ...rule("points", { points: 10, board: "course", team: "{{input.team}}", of }),
  });
  const scoreOf = async (of, team) => (await judge(points(of), { input: { team } })).score;
  const score = { value: 10, ranking: "total", unit: "points", board: "course" };

  test("credits the team however its name is spaced or composed, or else the claimer", async () => {
    expect(await scoreOf(pass, " Cafe\u0301  Racers ")).toEqual({ ...score, entrant: "Caf\u00e9 Racers" });
    expect(await scoreOf(pass, "")).toEqual(score);
  });

  test("gives none for a fail, and keeps an error an error", async () => {
    expect(await scoreOf(fail, "Red")).toBeUndefined();
    expect((await judge(points(outage), { input: { team: "Red" } })).outcome).toBe("error");
  });

  test.each(["x".repeat(65), "Red\u200b", `0x${"A".repeat(40)}`])("fails the team %j", async (team) => {
    expect(await judge(points(pass), { input: { team } })).toMatchObject({
      outcome: "fail",
      reason: expect.stringMatching(/team/),
    });
  });

  test("all and any pass a score on, and not does not", async () => {
    const scored = rule("points", { points: 3, of: pass });
    expect((await judge(all(pass, any(fail, scored)))).score.value).toBe(3);
    expect((await judge(not(not(scored)))).score).toBeUndefined();
  });
});
