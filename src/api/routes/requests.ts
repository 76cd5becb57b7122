import { pipeline } from "node:stream/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Page, RequestInfo, ResultSignature } from "../../sdk/client/api-types.js";
import { findRequest } from "../../store/overview.js";
import { listRequests, type RequestsWanted } from "../../store/request-lists.js";
import type { StoredRequest } from "../../store/schema.js";
import { csvLine } from "../csv.js";
import { numberIn, pageOf, type PageQuery, PAGING } from "../paging.js";
import { Refusal } from "../problem.js";
import { REQUEST_FIELDS } from "../replies.js";
import { adminView, publicView } from "../request-view.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, HASH, ID, listOf, object, orNull, OUTCOME, TEXT, WHOLE } from "../schemas.js";

const FILTER = { validationId: ID, claimer: ADDRESS, outcome: OUTCOME };
const WITH_EVIDENCE = object({ ...REQUEST_FIELDS, evidence: orNull({ type: "object" }), input: TEXT });
const RESULT = object({ requestId: HASH, validationId: ID, claimer: ADDRESS, outcome: OUTCOME });
const SIGNABLE_STATES: StoredRequest["state"][] = ["judged", "held", "batched"];
const EXPORTED_AT_ONCE = 200;
const COLUMNS = [
  ...(["requestId", "validationId", "claimer", "state", "outcome", "reason", "paid", "unpaidReason"] as const),
  ...(["transaction", "requestedAt", "endedAt"] as const),
] satisfies (keyof RequestInfo)[];

type Filter = Omit<RequestsWanted, "lane">;

const routes: Routes = ({ db, kinds, keys, signerSet }) => {
  async function find(requestId: string, lane?: string): Promise<StoredRequest> {
    const request = await findRequest(db, requestId);
    if (request && (lane === undefined || request.lane === lane)) return request;
    throw new Refusal(404, "This node knows no such request. One that was just made shows once its block is read.");
  }

  async function list<View>(
    wanted: RequestsWanted & PageQuery,
    view: (request: StoredRequest) => View,
  ): Promise<Page<View>> {
    const { requests, next } = await listRequests(db, wanted, numberIn(wanted.cursor), wanted.limit);
    return { items: requests.map(view), next: next?.toString() ?? null };
  }

  async function* exportLines(wanted: RequestsWanted): AsyncGenerator<string> {
    // Without the mark, Excel does not take the file for UTF-8.
    yield `\ufeff${csvLine([...COLUMNS, "score", "input", "evidence"])}`;
    for (let before: number | undefined = Number.MAX_SAFE_INTEGER; before !== undefined; await nextTurn()) {
      const { requests, next } = await listRequests(db, wanted, before, EXPORTED_AT_ONCE);
      for (const request of requests) {
        const view = publicView(request);
        yield csvLine([
          ...COLUMNS.map((column) => view[column]),
          view.score?.value ?? null,
          request.input,
          request.evidence,
        ]);
      }
      before = next;
    }
  }

  return [
    {
      name: "listRequests",
      method: "get",
      path: "/v1/requests",
      summary: "Requests, newest first.",
      access: "public",
      cost: 5,
      query: { organization: ID, ...FILTER, ...PAGING },
      reply: pageOf(object(REQUEST_FIELDS)),
      handle: ({ query }: Call<never, Filter & PageQuery & { organization?: string }>) =>
        list({ ...query, lane: query.organization }, publicView),
    },
    {
      name: "getRequest",
      method: "get",
      path: "/v1/requests/{requestId}",
      summary: "Where a request stands, its outcome, and why.",
      access: "public",
      reply: object(REQUEST_FIELDS),
      handle: async ({ param }) => publicView(await find(param("requestId"))),
    },
    {
      name: "getSignature",
      method: "get",
      path: "/v1/requests/{requestId}/signature",
      summary: "This node's signature of a claim's result that is not on chain yet, with which anyone can submit it.",
      access: "public",
      cost: 30,
      reply: object({
        result: RESULT,
        digest: HASH,
        signer: ADDRESS,
        signature: TEXT,
        signers: listOf(ADDRESS),
        threshold: WHOLE,
      }),
      async handle({ param }): Promise<ResultSignature> {
        const request = await find(param("requestId"));
        const { requestId, validationId, claimer, details, outcome, answer, state } = request;
        // Whoever submits chooses the moment of the callback, and a consumer's that fails is never made again.
        if (validationId === null)
          throw new Refusal(404, "A Functions result is sent by the oracle, and not handed out.");
        const kind = kinds.get(request.kind);
        if (!kind || !outcome || !SIGNABLE_STATES.includes(state) || request.judgedBlockHash !== request.blockHash) {
          const ended = request.endedBlock !== null || state === "dropped";
          throw new Refusal(
            409,
            ended ? `The request is ${state} already.` : "This node has no verdict yet. Ask again soon.",
          );
        }
        const result = { requestId, validationId, claimer, outcome };
        const signable = kind.signable([{ ...result, details, answer }]);
        const signature = await keys.signer.sign(signable);
        const { addresses: signers, threshold } = signerSet.current();
        return { result, digest: signable.digest, signer: keys.signer.address, signature, signers, threshold };
      },
    },
    {
      name: "listEvidence",
      method: "get",
      path: "/v1/organizations/{organization}/requests",
      summary: "An organization's requests with their evidence, newest first.",
      access: "admin",
      cost: 5,
      query: { ...FILTER, ...PAGING },
      reply: pageOf(WITH_EVIDENCE),
      handle: ({ param, query }: Call<never, Filter & PageQuery>) =>
        list({ ...query, lane: param("organization") }, adminView),
    },
    {
      name: "getEvidence",
      method: "get",
      path: "/v1/organizations/{organization}/requests/{requestId}",
      summary: "One of an organization's requests, with its evidence.",
      access: "admin",
      reply: WITH_EVIDENCE,
      handle: async ({ param }) => adminView(await find(param("requestId"), param("organization"))),
    },
    {
      name: "exportRequests",
      method: "get",
      path: "/v1/organizations/{organization}/requests.csv",
      summary: "All of an organization's requests with their evidence, as CSV in which no cell is a formula.",
      access: "admin",
      cost: 300,
      query: FILTER,
      reply: "text/csv",
      async handle({ param, query, response }: Call<never, Filter>) {
        response.attachment(`requests-${param("organization")}.csv`);
        await pipeline(exportLines({ ...query, lane: param("organization") }), response);
      },
    },
  ];
};

export default routes;
