import { runCli, spawnCli } from "./support/cli.js";
import { until } from "./support/until.js";

test("walks a paid claim, a failed one with its reason, and a bytecode check, then exits", async () => {
  // What an earlier run told the user to export must not lead it to another chain.
  const { code, json } = await runCli(["dev", "--once", "--json"], { env: { ORACLE_RPC_URL: "not a URL" } });
  expect(json.claims).toMatchObject([
    { outcome: "pass", paid: "10" },
    { outcome: "fail", paid: "0", reason: expect.stringContaining("data.km") },
    { outcome: "pass", paid: "10" },
  ]);
  expect(code).toBe(0);
});

test("stays up, what it says to try next works, and Ctrl+C leaves nothing running", async () => {
  const dev = spawnCli(["dev", "--port", "0", "--chain-port", "0", "--api-port", "0"]);
  try {
    await until("it says what to try", () => dev.ended || dev.stdout.includes("Ctrl+C"));
    const env = Object.fromEntries(Array.from(dev.stdout.matchAll(/export (\w+)=(\S+)/g), (match) => match.slice(1)));
    const claim = await runCli(/npx validator-oracle (.*)/.exec(dev.stdout)[1].split(" "), { env });
    expect(claim).toMatchObject({ code: 0, output: expect.stringMatching(/paid/i) });
    expect(await dev.stop("SIGINT")).toBe(0);
    await expect(fetch(env.ORACLE_RPC_URL)).rejects.toThrow();
  } finally {
    await dev.stop("SIGTERM");
  }
});
