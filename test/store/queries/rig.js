import { firstSigned, listInFlight, saveFirstAttempt } from "#src/store/batches.js";
import { openDatabase } from "#src/store/open.js";
import { findRequest } from "#src/store/overview.js";
import { saveJudgements } from "#src/store/verdicts.js";
import { silent } from "../../support/store.js";

export const KINDS = ["validation"];
export const SENDER = "0xaa";

const SIGNED = { raw: "0x02", tip: "1", cap: `${2n ** 70n}` };
export const attemptAt = ({ id }, attempt = 1) => ({ hash: `0x${id}.${attempt}`, batchId: id, attempt, ...SIGNED });

/** Opens one store for the tests around it, and empties it before each. */
export function useStore(newUrl) {
  const rig = {
    newUrl,
    open: (url) => openDatabase(url, { log: silent }),
    all: (table) => rig.db.sql.selectFrom(table).selectAll().execute(),
    rowOf: ({ requestId }) => findRequest(rig.db, requestId),
    statesOf: async (...requests) => (await Promise.all(requests.map(rig.rowOf))).map((row) => row?.state),
    judge: (request, verdict) => saveJudgements(rig.db, [{ request, next: "judged", verdict }]),
    async send(nonce = 0) {
      await saveFirstAttempt(rig.db, { sender: SENDER, nonce, gas: 900 }, attemptAt(await firstSigned(rig.db)));
      return (await listInFlight(rig.db, SENDER)).at(-1);
    },
  };
  beforeAll(async () => (rig.db = await rig.open(await newUrl())));
  afterAll(() => rig.db?.close());
  beforeEach(async () => {
    const tables = ["requests", "batches", "transactions", "checkpoints", "bindings", "spending", "notes"];
    for (const table of tables) await rig.db.sql.deleteFrom(table).execute();
  });
  return rig;
}
