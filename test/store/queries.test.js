import { join } from "node:path";
import { openDatabase } from "#src/store/open.js";
import { tempFolder } from "../support/files.js";
import { startPostgres } from "../support/postgres.js";
import { describeJudging } from "./queries/judging.js";
import { useStore } from "./queries/rig.js";
import { describeSending } from "./queries/sending.js";
import { describeWatching } from "./queries/watching.js";
import { describeWrites } from "./queries/writes.js";

let postgres;
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres?.stop());

const newFile = () => join(tempFolder(), "oracle.db");

describe.each([
  ["SQLite", newFile],
  ["PostgreSQL", () => postgres.newDatabase()],
])("on %s", (_name, newUrl) => {
  const rig = useStore(newUrl);
  describeWrites(rig);
  describeWatching(rig);
  describeJudging(rig);
  describeSending(rig);
});

test("a SQLite file is refused to a second user", async () => {
  const file = newFile();
  const db = await openDatabase(file);
  await expect(openDatabase(file).finally(() => db.close())).rejects.toThrow(/Another process .* need PostgreSQL/);
});
