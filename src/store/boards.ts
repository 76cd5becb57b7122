import { sql as raw } from "kysely";
import type { Score } from "../sdk/verdict.js";
import type { Database } from "./database.js";

export interface Board {
  lane: string;
  board: string;
  ranking: Score["ranking"];
  unit: string;
}

export interface Place {
  entrant: string;
  score: number;
  passes: number;
}

const scored = ({ sql }: Database) =>
  sql.selectFrom("requests").where("board", "is not", null).where("settledOutcome", "=", "pass");

/** The board of the latest scored pass of an instance, or on a named board. That pass says how the board ranks. */
export function findBoard(db: Database, of: { validationId: string } | { lane: string; board: string }) {
  return scored(db)
    .select(["lane", "board", "ranking", "unit"])
    .where((row) => row.and(of))
    .orderBy("id", "desc")
    .limit(1)
    .$castTo<Board>()
    .executeTakeFirst();
}

/** An organization's boards by name, from after `after`. */
export async function listBoards(db: Database, lane: string, after: string, limit: number): Promise<string[]> {
  const names: string[] = [];
  // Each step seeks the next name in the index, so the cost does not grow with the number of passes.
  while (names.length < limit) {
    const boards = scored(db).select("board").where("lane", "=", lane);
    const next = await boards
      .where("board", ">", names.at(-1) ?? after)
      .orderBy("board")
      .limit(1)
      .executeTakeFirst();
    if (!next?.board) break;
    names.push(next.board);
  }
  return names;
}

/** The best entrants. Of two with one score, the one who reached it first on chain comes first. */
export async function rankBoard(db: Database, board: Board, limit: number): Promise<Place[]> {
  const passes = scored(db)
    .where((row) => row.and({ ...board }))
    .select(["entrant", "score", "sequence"]);
  const query =
    board.ranking === "total"
      ? raw<Place>`select entrant, sum(score) as score, count(*) as passes from ${passes} as passes
          group by entrant order by 2 desc, max(sequence) limit ${limit}`
      : raw<Place>`select entrant, score, passes from (
          select entrant, score, sequence, count(*) over (partition by entrant) as passes,
            row_number() over (partition by entrant order by score, sequence) as nth
          from ${passes} as passes
        ) as best where nth = 1 order by score, sequence limit ${limit}`;
  return (await query.execute(db.sql)).rows;
}
