import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { openDatabase } from "#src/store/open.js";
import { charge, spentToday, today } from "#src/store/spending.js";
import { startPostgres } from "../support/postgres.js";
import { silent } from "../support/store.js";
import { until } from "../support/until.js";

const HOLDER = fileURLToPath(new URL("../fixtures/paused-holder.js", import.meta.url));

let postgres, url, db;
const holders = [];
beforeAll(async () => {
  postgres = await startPostgres();
  url = await postgres.newDatabase();
  db = await openDatabase(url, { log: silent });
});
afterAll(async () => {
  for (const holder of holders) holder.kill("SIGKILL");
  await db?.close();
  await postgres?.stop();
});

test.concurrent.each(["writing", "reading"])(
  "a holder that is paused while %s neither blocks its successor nor writes when it wakes",
  async (role) => {
    const holder = spawn(process.execPath, [HOLDER, url, role], { stdio: ["ignore", "pipe", "inherit"] });
    holders.push(holder);
    let output = "";
    holder.stdout.on("data", (text) => (output += text));
    await until("it has paused", () => output.includes("paused"));

    let successor;
    db.hold(role, (fenced) => ((successor = fenced), { stop: async () => {} }));
    await until("the role is taken over", () => successor);
    await successor.write((sql) => charge(sql, today(), { [role]: 1 }));

    holder.kill("SIGCONT");
    await until("it has found out", () => output.includes("stopped") && /written|refused/.test(output));
    expect(output).toContain("refused refused");
    expect((await spentToday(db))[role]).toBe(1);
  },
);
