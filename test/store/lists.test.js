import { toBeHex } from "ethers";
import { countEndings } from "#src/store/activity.js";
import { listBindings } from "#src/store/bindings.js";
import { findBoard, listBoards, rankBoard } from "#src/store/boards.js";
import { listRequests, listStuck } from "#src/store/request-lists.js";
import { deleteToken, findToken, saveNonce, saveToken, spendNonce } from "#src/store/tokens.js";
import { insertRows, onBothStores, requestRow } from "../support/stores.js";

const END = Number.MAX_SAFE_INTEGER;
const sequencesOf = ({ requests }) => requests.map(({ sequence }) => sequence);

onBothStores((store) => {
  const add = (rows) =>
    insertRows(
      store(),
      "requests",
      rows.map((changes, n) => requestRow(n + 1, changes)),
    );

  test("pages give every request once, also where what is wanted is rare", async () => {
    const fails = [1, 2, 3, 2400, 2500];
    await add(
      Array.from({ length: 2500 }, (_, n) => ({
        state: "settled",
        settledOutcome: fails.includes(n + 1) ? "fail" : "pass",
      })),
    );
    async function all(wanted, limit) {
      const found = [];
      for (let before = END; before !== undefined;) {
        const page = await listRequests(store(), wanted, before, limit);
        found.unshift(...sequencesOf(page).reverse());
        before = page.next;
      }
      return found;
    }
    expect(await all({ lane: "0", outcome: "fail" }, 2)).toEqual(fails);
    expect(await all({ validationId: "0" }, 250)).toEqual(Array.from({ length: 2500 }, (_, n) => n + 1));
    expect(await all({ claimer: toBeHex(7, 20), lane: "1" }, 2)).toEqual([]);
  });

  test("stuck are the requests that are open for long, and the passes still to be delivered", async () => {
    await add([
      {},
      { state: "settled" },
      { state: "settled", delivery: "failed" },
      { seenMs: 9000 },
      { state: "held" },
    ]);
    const first = await listStuck(store(), 5000, 0, 2);
    expect(sequencesOf(first)).toEqual([1, 3]);
    expect(await listStuck(store(), 5000, first.next, 2)).toMatchObject({
      requests: [{ sequence: 5 }],
      next: undefined,
    });
  });

  test("a board by lowest score ranks each entrant's best settled pass, and the earlier of two that tie", async () => {
    const entry = (entrant, score, more) => ({
      board: "golf",
      entrant,
      score,
      ranking: "lowest",
      unit: "gas",
      settledOutcome: "pass",
      ...more,
    });
    await add([
      ...[entry("a", 90), entry("b", 50), entry("a", 50), entry("b", 70)],
      ...[entry("open", 1, { settledOutcome: null }), entry("overruled", 1, { settledOutcome: "fail" })],
      ...[
        entry("theirs", 1, { lane: "1", validationId: "1" }),
        entry("c", 2.5, { board: "sum", validationId: "2", ranking: "total" }),
      ],
    ]);
    expect(await rankBoard(store(), await findBoard(store(), { validationId: "0" }), 10)).toEqual([
      { entrant: "b", score: 50, passes: 2 },
      { entrant: "a", score: 50, passes: 2 },
    ]);
    const sum = await findBoard(store(), { lane: "0", board: "sum" });
    expect(await rankBoard(store(), sum, 10)).toEqual([{ entrant: "c", score: 2.5, passes: 1 }]);
    expect(await listBoards(store(), "0", "", 10)).toEqual(["golf", "sum"]);
  });

  test("an instance is listed once, under the config that it has now", async () => {
    const bound = (blockNumber, logIndex, validationId, configHash) => ({
      blockNumber,
      logIndex,
      validationId,
      configHash,
      organization: "0",
    });
    await insertRows(store(), "bindings", [bound(1, 0, "0", "old"), bound(1, 1, "1", "old"), bound(2, 0, "0", "new")]);
    const ids = async (filter, from = [END, 0]) =>
      (await listBindings(store(), filter, from, 10)).map((row) => row.validationId);
    expect(await ids({ organization: "0" })).toEqual(["0", "1"]);
    expect(await ids({}, [2, 0])).toEqual(["1"]);
    expect(await ids({ configHash: "old" })).toEqual(["1"]);
  });

  test("endings are counted within their span", async () => {
    const settled = (settledOutcome, endedMs) => ({ state: "settled", settledOutcome, seenMs: 100, endedMs });
    await add([settled("pass", 110), settled("fail", 130), settled("pass", 200), { state: "expired", endedMs: 199 }]);
    expect(await countEndings(store(), 100, 200)).toEqual({
      pass: 1,
      fail: 1,
      error: 0,
      expired: 1,
      totalDelayMs: 40,
      maxDelayMs: 30,
    });
  });

  test("a nonce is spent once, and neither a nonce nor a token outlives its time", async () => {
    const db = store();
    await saveNonce(db, "live", Date.now() + 600_000);
    await saveNonce(db, "old", 1);
    const spent = await Promise.all(["old", "live", "live", "live"].map((nonce) => spendNonce(db, nonce)));
    expect([spent[0], spent.filter(Boolean).length]).toEqual([false, 1]);
    const token = (id, expiresMs) => ({
      id,
      hash: id,
      address: "0x",
      organization: null,
      name: "",
      createdMs: 1,
      expiresMs,
    });
    await saveToken(db, token("live", null));
    await saveToken(db, token("old", 1));
    expect([await findToken(db, "old"), await findToken(db, "live")]).toEqual([undefined, token("live", null)]);
    expect(await deleteToken(db, token("live"))).toBe(true);
  });
});
