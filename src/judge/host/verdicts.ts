import { messageOf } from "../../errors.js";
import { isRecord } from "../../json.js";
import { excerpt, excerptJson } from "../../sdk/excerpt.js";
import { error, type Score, type Verdict } from "../../sdk/verdict.js";

const REASON_LENGTH = 1000;
const EVIDENCE_SIZE = 16_000;
/** Less than the whole, so that one long text leaves room for the rest. */
const EVIDENCE_TEXT_LENGTH = 4000;
const NAME_LENGTH = 200;

const LASTING_HTTP = ["refused", "too-large"];
const LASTING_RPC = ["unsupported", "revert", "too-large"];

/** What a validator returned, if that is a verdict; otherwise an `error`. */
export function checkVerdict(validator: string, returned: unknown): Verdict {
  const problem = problemOf(returned);
  if (problem === undefined)
    return { ...(returned as Verdict), evidence: (returned as Partial<Verdict>).evidence ?? {} };
  return error(`the validator "${validator}" returned ${problem}`, {}, { retry: false });
}

function problemOf(verdict: unknown): string | undefined {
  if (!isRecord(verdict) || !["pass", "fail", "error"].includes(verdict.outcome as string)) {
    return "no verdict: it must return pass(), fail() or error()";
  }
  if (typeof verdict.reason !== "string") return "a verdict whose reason is not text";
  if (verdict.evidence !== undefined && !isRecord(verdict.evidence)) return "a verdict whose evidence is not an object";
  return verdict.score === undefined || isScore(verdict.score) ? undefined : "a score without a value, ranking or unit";
}

function isScore(score: unknown): boolean {
  return (
    isRecord(score) &&
    Number.isFinite(score.value) &&
    (score.ranking === "lowest" || score.ranking === "total") &&
    [score.unit, score.entrant ?? "", score.board ?? ""].every((text) => typeof text === "string")
  );
}

/** Errors are known by name, because a plugin may bring its own copy of the sdk. */
export function verdictOfThrown(validator: string, thrown: unknown): Verdict {
  const { name, kind, verdict, message } = isRecord(thrown) ? thrown : ({} as Record<string, unknown>);
  const said = typeof message === "string" ? message : messageOf(thrown);
  if (name === "VerdictError") return checkVerdict(validator, verdict);
  if (name === "HttpError") return error(said, {}, { retry: !LASTING_HTTP.includes(kind as string) });
  if (name === "UsageError") return error(said, {}, { retry: false });
  if (name === "RpcError") {
    return error(`the chain could not be read: ${said}`, {}, { retry: !LASTING_RPC.includes(kind as string) });
  }
  // Any other message may quote an API's reply, which the public reason must not.
  return error(`the validator "${validator}" broke down`, { thrown: said });
}

/** The verdict as it may be stored and shown: without secrets, of bounded size, and JSON that any database takes. */
export function sealVerdict(verdict: Verdict, redact: (text: string) => string): Verdict {
  const clean = (text: string, length: number) =>
    redact(excerpt(text, length)).toWellFormed().replaceAll("\0", "\ufffd");
  const line = (text: string, length: number) => excerpt(clean(text, length).replace(/\p{Cc}+/gu, " "), length);
  const { outcome, score, noData, retry, retryAfterMs = 0 } = verdict;
  const evidence = excerptJson(verdict.evidence, EVIDENCE_SIZE, (text) => clean(text, EVIDENCE_TEXT_LENGTH));
  const sealed: Verdict = {
    outcome,
    reason: line(verdict.reason, REASON_LENGTH),
    evidence: isRecord(evidence) ? evidence : { evidence },
  };
  if (outcome === "pass" && score) sealed.score = sealScore(score, (text) => line(text, NAME_LENGTH));
  if (outcome === "fail" && noData) sealed.noData = true;
  if (outcome === "error") sealed.retry = retry !== false;
  if (sealed.retry && Number.isFinite(retryAfterMs) && retryAfterMs > 0) sealed.retryAfterMs = Math.ceil(retryAfterMs);
  return sealed;
}

function sealScore({ value, ranking, unit, entrant, board }: Score, line: (text: string) => string): Score {
  return {
    value,
    ranking,
    unit: line(unit),
    ...(entrant ? { entrant: line(entrant) } : {}),
    ...(board ? { board: line(board) } : {}),
  };
}
