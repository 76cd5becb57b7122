import Sqlite from "better-sqlite3";

const HISTORY_MS = 80 * 86_400_000;
const randomHex = (bytes) => `'0x' || lower(hex(randomblob(${bytes})))`;

/** Copies the one settled request of a stopped service's store `count` times, with random ids, over the last 80 days. */
export function addSettledRows(path, count) {
  const store = new Sqlite(path);
  store.exec("pragma journal_mode = delete; pragma synchronous = off; pragma cache_size = -400000");
  const earlier = (column) => `"${column}" - (${count} - n) * ${Math.floor(HISTORY_MS / count)}`;
  const spread = (column) => `"${column}" * n / ${count}`;
  const changed = {
    ...{ id: "null", requestId: randomHex(32), claimer: randomHex(20) },
    ...{ transactionHash: randomHex(32), settledTransaction: randomHex(32) },
    ...Object.fromEntries(["seenMs", "dueMs", "judgedMs", "endedMs"].map((column) => [column, earlier(column)])),
    ...{ blockNumber: spread("blockNumber"), endedBlock: spread("endedBlock") },
  };
  const values = store.pragma("table_info(requests)").map(({ name }) => changed[name] ?? `"${name}"`);
  const { changes } = store
    .prepare(
      `with recursive copies (n) as (select 1 union all select n + 1 from copies where n < ${count}),
         original as materialized (select * from requests where state = 'settled')
       insert into requests select ${values.join()} from original cross join copies`,
    )
    .run();
  store.close();
  if (changes !== count) throw new Error(`${changes} settled rows were added, not ${count}`);
}
