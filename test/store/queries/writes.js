import { sql as raw } from "kysely";
import { lockName } from "#src/store/lock.js";
import { readNote, writeNote } from "#src/store/notes.js";
import { charge, spentToday, today } from "#src/store/spending.js";

export function describeWrites(rig) {
  const { all, newUrl, open } = rig;
  let db;
  beforeAll(() => void (db = rig.db));

  test("a write that fails leaves nothing behind and wakes no one", async () => {
    // A store on PostgreSQL wakes every topic whenever it starts to listen, so count against a topic left alone.
    let woken = 0;
    const subscriptions = [db.onWake("ended", () => woken++), db.onWake("signers", () => woken--)];
    const spend = (sql) => charge(sql, today(), { 0: 5 });
    const failing = (sql) => spend(sql).then(() => Promise.reject(new Error("no")));
    await expect(db.write(failing, { wake: ["ended"] })).rejects.toThrow("no");
    expect([await spentToday(db), woken]).toEqual([{}, 0]);

    await db.write(spend, { wake: ["ended"] });
    for (const unsubscribe of subscriptions) unsubscribe();
    expect([await spentToday(db), woken]).toEqual([{ 0: 5 }, 1]);
  });

  test("writes that lock one name keep a limit, however many run at once", async () => {
    const addIfRoom = (lane) =>
      db.write(async (sql) => {
        await lockName(db, sql, "limit");
        if ((await sql.selectFrom("spending").selectAll().execute()).length < 2) await charge(sql, 1, { [lane]: 1 });
      });
    await Promise.all([1, 2, 3, 4, 5, 6, 7, 8].map(addIfRoom));
    expect(await all("spending")).toHaveLength(2);
  });

  test("a note replaces the one before", async () => {
    await writeNote(db, "sender:a", { problem: "funds" });
    await writeNote(db, "sender:a", { problem: null });
    expect([await readNote(db, "sender:a"), await readNote(db, "sender:b")]).toEqual([{ problem: null }, undefined]);
  });

  test("opening again keeps what a store holds, and refuses a store of a later release", async () => {
    const url = await newUrl();
    const first = await open(url);
    await writeNote(first, "heartbeat", true).finally(() => first.close());
    const second = await open(url);
    expect(await readNote(second, "heartbeat")).toBe(true);
    await raw`insert into migrations values ('999-future')`.execute(second.sql).finally(() => second.close());
    await expect(open(url)).rejects.toThrow("later release (999-future)");
  });
}
