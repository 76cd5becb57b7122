import type { Leaderboard } from "../../sdk/client/api-types.js";
import { findBoard, listBoards, rankBoard } from "../../store/boards.js";
import { numberIn, pageOf, type PageQuery, PAGING, toPage } from "../paging.js";
import { remember } from "../remember.js";
import { RANKING } from "../replies.js";
import type { Call, Routes } from "../route.js";
import { line, object, orNull, TEXT, WHOLE } from "../schemas.js";

const MOST_PLACES = 1000;
const ENTRY = object({ rank: WHOLE, entrant: TEXT, score: { type: "number" }, passes: WHOLE });
const LEADERBOARD = pageOf(ENTRY, { board: orNull(TEXT), ranking: orNull(RANKING), unit: orNull(TEXT) });

type Which = Parameters<typeof findBoard>[1];

const routes: Routes = ({ db }) => {
  const rank = remember(1000, async (key) => {
    const board = await findBoard(db, JSON.parse(key) as Which);
    const places = board ? await rankBoard(db, board, MOST_PLACES) : [];
    return { board, entries: places.map((place, index) => ({ rank: index + 1, ...place })) };
  });

  async function read(which: Which, { cursor, limit }: PageQuery): Promise<Leaderboard> {
    const { board, entries } = await rank(JSON.stringify(which));
    const page = toPage(entries.slice(numberIn(cursor, 0)), limit, (entry) => entry.rank);
    return { board: board?.board ?? null, ranking: board?.ranking ?? null, unit: board?.unit ?? null, ...page };
  }

  const listing = { method: "get", access: "public", cost: 5, query: PAGING } as const;
  return [
    {
      ...listing,
      name: "getLeaderboard",
      path: "/v1/instances/{validationId}/leaderboard",
      summary: `The first ${MOST_PLACES} places on the board that an instance's settled passes count for.`,
      reply: LEADERBOARD,
      handle: ({ param, query }: Call<never, PageQuery>) => read({ validationId: param("validationId") }, query),
    },
    {
      ...listing,
      name: "listBoards",
      path: "/v1/organizations/{organization}/boards",
      summary: "An organization's boards. One that an instance has to itself is named instance:ID.",
      reply: pageOf(object({ board: TEXT })),
      async handle({ param, query: { cursor = "", limit } }: Call<never, PageQuery>) {
        const names = await listBoards(db, param("organization"), cursor, limit + 1);
        return toPage(
          names.map((board) => ({ board })),
          limit,
          ({ board }) => board,
        );
      },
    },
    {
      ...listing,
      name: "getBoard",
      path: "/v1/organizations/{organization}/boards/{board}",
      summary: `The first ${MOST_PLACES} places on a board.`,
      params: { board: line(400) },
      reply: LEADERBOARD,
      handle: ({ param, query }: Call<never, PageQuery>) =>
        read({ lane: param("organization"), board: param("board") }, query),
    },
  ];
};

export default routes;
