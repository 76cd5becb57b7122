import type { Activity, Page, RequestInfo } from "../../sdk/client/api-types.js";
import { listStuck } from "../../store/request-lists.js";
import { createActivityReader } from "../activity.js";
import { numberIn, pageOf, type PageQuery, PAGING } from "../paging.js";
import { remember } from "../remember.js";
import { REQUEST_FIELDS } from "../replies.js";
import { publicView } from "../request-view.js";
import type { Call, Route, Routes } from "../route.js";
import { between, listOf, object, oneOf, orNull, TIME, WHOLE } from "../schemas.js";

const BUCKET = oneOf("minute", "hour", "day");
const COUNTS = { pass: WHOLE, fail: WHOLE, error: WHOLE, expired: WHOLE };
const DELAYS = { meanDelayMs: orNull(WHOLE), maxDelayMs: orNull(WHOLE) };

const routes: Routes = ({ db, monitor }): Route[] => {
  const countActivity = createActivityReader(db);
  const readActivity = remember(1000, (bucket) => countActivity(bucket as Activity["bucket"]));
  const view = { method: "get", access: "operator" } as const;
  return [
    {
      ...view,
      name: "getMetrics",
      path: "/metrics",
      summary: "Metrics, in Prometheus's text format.",
      reply: "text/plain",
      handle: async ({ response }) => response.type("text/plain; version=0.0.4").send(await monitor.metricsText()),
    },
    {
      ...view,
      name: "getStatus",
      path: "/status",
      summary: "Readiness, lag, open requests and balances.",
      reply: { type: "object" },
      handle: () => monitor.status(),
    },
    {
      ...view,
      name: "getActivity",
      path: "/v1/operator/activity",
      summary: "Outcomes and delay in the last 60 minutes, 24 hours or 30 days (UTC), oldest first.",
      cost: 5,
      query: { bucket: { ...BUCKET, default: "hour" } },
      reply: object({ bucket: BUCKET, items: listOf(object({ startsAt: TIME, ...COUNTS, ...DELAYS })) }),
      handle: ({ query }: Call<never, Pick<Activity, "bucket">>) => readActivity(query.bucket),
    },
    {
      ...view,
      name: "listStuck",
      path: "/v1/operator/stuck",
      summary:
        "Requests open for longer than olderThan seconds, and passes whose delivery is still tried. Oldest first.",
      cost: 10,
      query: { olderThan: { ...between(0, 31_536_000), default: 60 }, ...PAGING },
      reply: pageOf(object(REQUEST_FIELDS)),
      async handle({ query }: Call<never, PageQuery & { olderThan: number }>): Promise<Page<RequestInfo>> {
        const seenBeforeMs = Date.now() - query.olderThan * 1000;
        const { requests, next } = await listStuck(db, seenBeforeMs, numberIn(query.cursor, 0), query.limit);
        return { items: requests.map(publicView), next: next?.toString() ?? null };
      },
    },
  ];
};

export default routes;
