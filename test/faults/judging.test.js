import { tempFile } from "../support/files.js";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";
import { newAddresses } from "../support/world.js";
import { startRig } from "./rig.js";

const PLUGIN = `
const FAULTS = {
  throws() { throw new Error("broken"); },
  "throws from a timer": () => new Promise(() => setTimeout(() => { throw new Error("broken"); })),
  "leaves a rejection unhandled": () => new Promise(() => void Promise.reject(new Error("broken"))),
  "never returns": () => new Promise(() => {}),
  "returns nothing"() {},
};
export default {
  name: "faulty",
  description: "Goes wrong as it is told to.",
  options: { type: "object", properties: { fault: { type: "string" } } },
  judge: ({ options }) => FAULTS[options.fault](),
};`;

let rig, world;
beforeAll(async () => {
  rig = await startRig({ plugins: [tempFile("faulty.mjs", PLUGIN)] });
  ({ world } = rig);
});
afterEach(() => rig.heal());
afterAll(() => world.stop());

describe("with little patience", () => {
  beforeAll(() => rig.start({ ORACLE_RETRY_FOR: "1s", ORACLE_JUDGE_TIMEOUT: "1500ms" }));

  test("ends as an error, never a fail, when an API stays down, and the claimer can ask again", async () => {
    world.answer = () => ({ status: 500, json: { km: 0 } });
    const request = await rig.ask();
    expect(await rig.reaches(request, "settled")).toMatchObject({
      outcome: "error",
      reason: expect.stringContaining("500"),
    });
    expect(await world.state(rig.id, request.claimer)).toBe("NOSTATE");
    await rig.heal();
    expect(await rig.outcomeOf(await rig.ask(rig.id, request.claimer))).toBe("pass");
  });

  test("loses one request, as an error, to each way in which a plugin goes wrong", async () => {
    const requests = [];
    for (const fault of [
      "throws",
      "throws from a timer",
      "leaves a rejection unhandled",
      "never returns",
      "returns nothing",
    ]) {
      requests.push(await rig.ask(await world.offer({ organization: 0, validator: "faulty", options: { fault } })));
    }
    expect(await Promise.all(requests.map(rig.outcomeOf))).toEqual(Array(5).fill("error"));
    expect(await rig.outcomeOf(await rig.ask())).toBe("pass");
  });
});

describe("with much", () => {
  beforeAll(() => rig.start({ ORACLE_JUDGE_CONCURRENCY: "8", ORACLE_CALLS_PER_HOST: "5" }));

  test("waits as long as Retry-After says, and calls again with the same key", async () => {
    const calls = [];
    world.answer = ({ headers }) =>
      calls.push({ key: headers["idempotency-key"], ms: Date.now() }) === 1
        ? { status: 429, headers: { "retry-after": "2" } }
        : { json: { km: 120 } };
    const request = await rig.ask();
    expect(await rig.outcomeOf(request)).toBe("pass");
    expect(calls.map(({ key }) => key)).toEqual([request.requestId, request.requestId]);
    expect(calls[1].ms - calls[0].ms).toBeGreaterThanOrEqual(2000);
  });

  test("waits longer after each failure", async () => {
    const calls = [];
    world.answer = () => (calls.push(Date.now()) <= 3 ? "reset" : { json: { km: 120 } });
    expect(await rig.outcomeOf(await rig.ask())).toBe("pass");
    expect(calls.at(-1) - calls[0]).toBeGreaterThanOrEqual(250 + 500);
  });

  test("gives one API no more calls at once than the limit", async () => {
    const waiting = [];
    world.answer = () => new Promise((resolve) => waiting.push(resolve));
    const requests = await world.claimAll(rig.id, newAddresses(20));
    await until("the API is busy", () => waiting.length >= 5);
    await rig.idles();
    expect(waiting).toHaveLength(5);
    await rig.heal();
    for (const answer of waiting) answer({ json: { km: 120 } });
    for (const request of requests) await rig.paysOnce(request);
  });

  test("answers one organization while another's API hangs on enough claims to take every turn", async () => {
    const api = await startServer(() => "hang");
    world.onStop(api.stop);
    const hanging = await world.offer(world.runningConfig({ organization: 1, api, timeoutMs: 55_000 }));
    await world.claimAll(hanging, newAddresses(150));
    await until("it hangs", () => api.calls.length >= 5);
    await rig.paysOnce(await rig.ask());
    expect(api.calls).toHaveLength(5);
    expect(await rig.metric('open_requests{state="judging"}')).toBe(150);
  });
});
