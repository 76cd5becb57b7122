import { setTimeout as sleep } from "node:timers/promises";
import { Abort } from "../abort.js";
import type { Terms } from "../budget.js";
import type { KindName, Kinds } from "../chain/kind.js";
import { messageOf } from "../errors.js";
import type { Log } from "../log.js";
import type { Running } from "../loop.js";
import type { Metrics } from "../monitor/metrics.js";
import { error } from "../sdk/verdict.js";
import type { Database } from "../store/database.js";
import type { Judgement, RequestToJudge, StoredVerdict } from "../store/verdicts.js";
import { startHolding } from "./holding.js";
import type { Attempt, KindJudge } from "./kind-judge.js";
import { startRecorder } from "./recorder.js";
import { nextAttemptAt } from "./retry.js";
import type { Scheduler } from "./scheduler.js";

interface Dependencies {
  db: Database;
  kinds: Kinds;
  judges: ReadonlyMap<KindName, KindJudge>;
  scheduler: Scheduler;
  terms: Terms;
  retryForMs: number;
  log: Log;
  metrics: Metrics;
}

/** How long attempts under way may go on once the service is told to stop. Those cut off are made again. */
const GRACE_MS = 4000;

function toStore({ verdict, validator, answer, readChain }: Attempt, request: RequestToJudge): StoredVerdict {
  const score = verdict.outcome === "pass" ? verdict.score : undefined;
  return {
    outcome: verdict.outcome,
    answer: answer ?? null,
    validator,
    reason: verdict.reason,
    evidence: JSON.stringify(verdict.evidence),
    readChain: Number(readChain),
    board: score ? (score.board ?? `instance:${request.validationId}`) : null,
    entrant: score ? (score.entrant ?? request.claimer) : null,
    score: score?.value ?? null,
    ranking: score?.ranking ?? null,
    unit: score?.unit ?? null,
  };
}

/** Gives each request that the watcher has let on a verdict. */
export function startJudge({ db, kinds, judges, scheduler, terms, retryForMs, log, metrics }: Dependencies): Running {
  const recorder = startRecorder(db, log);
  const holding = startHolding(db, terms, log);
  const stopping = new Abort();

  function conclude(request: RequestToJudge, attempt: Attempt, startedMs: number): Judgement {
    const {
      verdict: { outcome, reason },
      validator,
    } = attempt;
    const { attempts, requestedAt, expiresAt } = request;
    const history = { attempts, requestedAt, expiresAt, firstAttemptMs: request.firstAttemptMs ?? startedMs };
    const dueMs = nextAttemptAt(attempt.verdict, history, retryForMs, Date.now());
    const verdict = toStore(attempt, request);
    metrics.judgeSeconds.observe({ validator }, (Date.now() - startedMs) / 1000);
    if (dueMs !== undefined) {
      metrics.retries.inc({ validator });
      log[attempts === 0 ? "warn" : "debug"]({ requestId: request.requestId, reason }, "will be judged again");
      return { request, next: "again", verdict, startedMs, dueMs };
    }
    metrics.verdicts.inc({ validator, outcome });
    log.info({ requestId: request.requestId, validator, outcome, reason }, "judged");
    return { request, next: "judged", verdict };
  }

  async function judge(request: RequestToJudge): Promise<Judgement | undefined> {
    const startedMs = Date.now();
    const kindJudge = judges.get(request.kind);
    try {
      if (!kindJudge) throw new Error(`this node serves no ${request.kind} requests`);
      const reason = kinds.get(request.kind)?.operatorPays ? await holding.reasonFor(request.lane) : undefined;
      if (reason) {
        log.info({ requestId: request.requestId, reason }, "held");
        return { request, next: "held", reason };
      }
      const refusal = kindJudge.refuse?.(request);
      if (!refusal && request.outcome !== null && request.readChain === 0) return { request, next: "kept" };
      const attempt = refusal ?? (await kindJudge.attempt(request, stopping));
      return stopping.aborted ? undefined : conclude(request, attempt, startedMs);
    } catch (thrown) {
      if (stopping.aborted) return undefined;
      log.error({ requestId: request.requestId, error: messageOf(thrown) }, "could not judge");
      const verdict = error("the oracle could not judge this request");
      return conclude(request, { verdict, validator: "none", readChain: true }, startedMs);
    }
  }

  const scheduled = scheduler({ judge, record: recorder.record });
  return {
    async stop() {
      const finished = Promise.all([scheduled.stop(), holding.stop()]);
      await Promise.race([finished, sleep(GRACE_MS, undefined, { ref: false })]);
      stopping.abort();
      await Promise.race([finished, sleep(500, undefined, { ref: false })]);
      await recorder.stop();
    },
  };
}
