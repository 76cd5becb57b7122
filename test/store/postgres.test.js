import { sql as raw } from "kysely";
import { pino } from "pino";
import { readNote, writeNote } from "#src/store/notes.js";
import { openDatabase } from "#src/store/open.js";
import { findRequest } from "#src/store/overview.js";
import { openPool } from "#src/store/postgres/pool.js";
import { readServer } from "#src/store/postgres/url.js";
import { prune } from "#src/store/prune.js";
import { rewind } from "#src/store/rewind.js";
import { charge, spentToday, today } from "#src/store/spending.js";
import { POSTGRES_PASSWORD, queryPostgres, startPostgres } from "../support/postgres.js";
import { checkpointAt, newRequest, silent, tell } from "../support/store.js";
import { until } from "../support/until.js";

let postgres, url;
const opened = [];
beforeAll(async () => {
  postgres = await startPostgres({ settings: { deadlock_timeout: "50ms" } });
  url = await postgres.newDatabase();
});
afterEach(() => Promise.all(opened.splice(0).map((db) => db.close())));
afterAll(() => postgres?.stop());

async function open(at = url, options = {}) {
  const db = await openDatabase(at, { log: silent, ...options });
  opened.push(db);
  return db;
}

function signal() {
  let give;
  return Object.assign(new Promise((resolve) => (give = resolve)), { give });
}

/** Stands for a role, and notes each tenure. */
function stand(db, role, tenures) {
  const candidate = db.hold(role, (fenced) => {
    const tenure = { candidate, fenced, ended: false };
    tenures.push(tenure);
    return { stop: async () => void (tenure.ended = true) };
  });
}

const untilBlocked = () =>
  until("a statement waits", async () => (await queryPostgres(url, "select from pg_locks where not granted"))[0]);

describe("opening", () => {
  test("is safe for many replicas at once", async () => {
    const empty = await postgres.newDatabase();
    await Promise.all([1, 2, 3, 4, 5].map(() => open(empty)));
    expect(await queryPostgres(empty, "select from oracle_queue.version")).toHaveLength(1);
  });

  test("waits for a server that is down, says so without the password, and can be told to give up", async () => {
    const lines = [];
    const log = pino({}, { write: (line) => lines.push(line) });
    let opening;
    await postgres.restart({
      async whileDown() {
        opening = open(url, { log });
        await until("it has said so", () => lines.length > 0);
        await expect(open(url, { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: "AbortError" });
      },
    });
    await writeNote(await opening, "heartbeat", true);
    expect(lines[0]).toMatch(/out of reach.*ECONNREFUSED.*ORACLE_DATABASE_URL/);
    expect(lines.join()).not.toContain(POSTGRES_PASSWORD);
  });

  test.each([
    ["a wrong password", (good) => good.replace(POSTGRES_PASSWORD, `${POSTGRES_PASSWORD}x`), /password authentication/],
    ["a missing database", (good) => `${good}_none`, /does not exist/],
    ["another scheme", (good) => good.replace("postgres:", "mysql:"), /starts with postgres:/],
  ])("refuses %s at once, and does not show the password", async (_what, spoil, expected) => {
    const error = await open(spoil(url)).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: "UsageError", message: expect.stringMatching(expected) });
    expect(error.message).not.toContain(POSTGRES_PASSWORD);
  });

  test.each(["1/", "1?", "1#", "x/"])("does not take a password that starts with a bare %s for a host", (start) => {
    expect(() => readServer(url.replace("oracle:", `oracle:${start}`))).toThrow("percent-encoded");
  });

  test("refuses a database that cannot hold every character", async () => {
    await queryPostgres(url, "create database latin encoding 'LATIN1' template template0");
    await expect(open(url.replace(/\w+$/, "latin"))).rejects.toThrow("ENCODING 'UTF8'");
  });
});

describe("a write", () => {
  test("waits for the disk unless it need not be durable", async () => {
    const db = await open();
    const setting = async (sql) => (await raw`show synchronous_commit`.execute(sql)).rows[0].synchronous_commit;
    expect([await db.write(setting, { durable: false }), await db.write(setting)]).toEqual(["off", "on"]);
  });

  test("that meets a deadlock is made again, and counts once", async () => {
    const db = await open();
    const locked = { a: signal(), b: signal() };
    let tries = 0;
    const crosswise = (first, second) =>
      db.write(async (sql) => {
        tries++;
        await charge(sql, today(), { [first]: 1 });
        locked[first].give();
        await locked[second];
        await charge(sql, today(), { [second]: 1 });
      });
    await Promise.all([crosswise("a", "b"), crosswise("b", "a")]);
    expect([await spentToday(db), tries > 2]).toEqual([{ a: 2, b: 2 }, true]);
  });

  test("whose connection is cut fails, and the next one works", async () => {
    const db = await open();
    const cut = db.write(async (sql) => {
      const { rows } = await raw`select pg_backend_pid() as pid`.execute(sql);
      await queryPostgres(url, "select pg_terminate_backend($1, 30000)", [rows[0].pid]);
      await raw`select 1`.execute(sql);
    });
    await expect(cut).rejects.toThrow(/terminat|not queryable/);
    await writeNote(db, "sender:a", { problem: null });
    expect(await readNote(db, "sender:a")).toEqual({ problem: null });
  });

  test("that prunes spares a dropped request which comes back meanwhile", async () => {
    const [db, request] = [await open(), newRequest()];
    await tell(db, { requests: [request] });
    await rewind(db, checkpointAt(5));
    let pruning;
    const slow = (work) =>
      db.write(async (sql) => {
        await work(sql);
        pruning = prune(db, Date.now() + 1);
        await untilBlocked();
      });
    await tell({ ...db, write: slow }, { requests: [request] });
    await pruning;
    expect(await findRequest(db, request.requestId)).toMatchObject({ state: "seen" });
  });
});

test("a statement ends in time, also when the server says nothing", async () => {
  const sql = openPool(readServer(url), { connections: 1, statementMs: 1000 });
  try {
    await expect(raw`select pg_sleep(600)`.execute(sql)).rejects.toThrow("statement timeout");
    await raw`set statement_timeout = 0`.execute(sql);
    await expect(raw`select pg_sleep(600)`.execute(sql)).rejects.toThrow("no answer");
    expect((await raw`select 1 as one`.execute(sql)).rows).toEqual([{ one: 1 }]);
  } finally {
    await sql.destroy();
  }
});

test("a wake reaches this replica at once and the others soon, and everything is woken after a restart", async () => {
  const [one, other] = await Promise.all([open(), open()]);
  const listeners = "select from pg_stat_activity where query = 'select 1'";
  await until("both listen", async () => (await queryPostgres(url, listeners)).length === 2);
  const woken = [];
  one.onWake("attest", () => woken.push("one"));
  for (const topic of ["attest", "submit"]) other.onWake(topic, () => woken.push(topic));
  one.wake("attest");
  expect(woken).toEqual(["one"]);
  await until("the other is woken", () => woken.length > 1);
  expect(woken).toEqual(["one", "attest"]);
  await postgres.restart();
  await until("all is woken", () => woken.includes("submit"));
});

describe("a role", () => {
  test("has one holder, and passes on when that stops, whose writes then fail", async () => {
    const tenures = [];
    for (const db of await Promise.all([open(), open(), open()])) stand(db, "a", tenures);
    const first = await until("it is held", () => tenures[0]);
    await writeNote(first.fenced, "heartbeat", true);
    expect(tenures).toHaveLength(1);
    await first.candidate.stop();
    await expect(writeNote(first.fenced, "heartbeat", true)).rejects.toThrow("no longer holds the role a");
    await until("it is held again", () => tenures[1]);
    expect(tenures.map(({ ended }) => ended)).toEqual([true, false]);
  });

  test("does not pass on while a write of its holder is under way", async () => {
    const tenures = [];
    for (const db of await Promise.all([open(), open()])) stand(db, "b", tenures);
    const { fenced, candidate } = await until("it is held", () => tenures[0]);
    let stopping;
    await fenced.write(async () => {
      stopping = candidate.stop();
      await untilBlocked();
      expect(tenures).toHaveLength(1);
    });
    await stopping;
    await until("it is held again", () => tenures[1]);
  });

  test("starts afresh after a crash of the server, which may have lost what its holder remembers", async () => {
    const tenures = [];
    stand(await open(), "c", tenures);
    const first = await until("it is held", () => tenures[0]);
    await queryPostgres(url, "checkpoint");
    await postgres.restart({ crash: true });
    await expect(writeNote(first.fenced, "heartbeat", true)).rejects.toThrow("no longer holds");
    await writeNote((await until("it is held again", () => tenures[1])).fenced, "heartbeat", true);
    expect(first.ended).toBe(true);
  });
});
