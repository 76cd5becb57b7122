import { join } from "node:path";
import { runCli } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";

let world, service, id, requestId;
beforeAll(async () => {
  world = await startWorld();
  id = await world.offer();
  service = await world.start();
  ({ requestId } = await world.claim(id, newAddress()));
  await until("it is settled", () => service.logs().some(({ msg }) => msg === "settled"));
});
afterAll(() => world.stop());

test("counts outcomes by validator, delays, gas and balance", async () => {
  const text = await until("the transaction is counted", async () => {
    const { text } = await service.get("/metrics");
    return text.includes('oracle_transactions_total{event="mined"} 1') && text;
  });
  expect(text).toContain('oracle_verdicts_total{validator="http",outcome="pass"} 1');
  expect(text).toContain("oracle_settle_seconds_count 1");
  expect(text).toContain("oracle_oldest_open_request_seconds 0");
  expect(text).toMatch(/^oracle_gas_used_total [1-9]\d{4,}$/m);
  expect(text).toMatch(`oracle_balance_wei{address="${world.keys[0].address.toLowerCase()}"}`);
});

test("tells a person how it is doing", async () => {
  const { code, stdout } = await runCli(["status", "--url", service.url]);
  expect(stdout).toMatch(/^Ready\.[^]*Open requests +none[^]*Wallet +0x\w+ holds \d+/);
  expect(code).toBe(0);
});

test("makes a backup of the live store that another service opens", async () => {
  const copy = join(tempFolder(), "copy.db");
  expect((await runCli(["backup", copy], { env: world.env() })).code).toBe(0);
  expect((await runCli(["backup", copy], { env: world.env() })).stderr).toMatch(/exists/);
  await service.stop("SIGTERM");
  expect((await runCli(["status", "--url", service.url])).stderr).toMatch(/No service answers/);

  const restored = await world.start({ ORACLE_DATABASE_URL: copy });
  expect((await restored.get(`/v1/requests/${requestId}`)).json).toMatchObject({
    outcome: "pass",
    reason: expect.any(String),
  });
  await restored.stop("SIGTERM");
});

test.each(["POSTGRES", "mysql"])("refuses to back up a %s URL, without showing its password", async (scheme) => {
  const env = { ORACLE_DATABASE_URL: `${scheme}://oracle:the-password@database/oracle` };
  const { code, output } = await runCli(["backup", join(tempFolder(), "copy.db")], { env });
  expect(output).not.toContain("the-password");
  expect(code).toBe(3);
});

test("prunes a request once it has been kept for the stated time", async () => {
  const pruning = await world.start({ ORACLE_KEEP_FOR: "1ms" });
  await until("it is gone", async () => (await pruning.get(`/v1/requests/${requestId}`)).status === 404);
  expect(world.api.calls).toHaveLength(1);
});
