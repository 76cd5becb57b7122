import { error, type Evidence, excerpt, fail, pass, type Verdict } from "../../src/sdk/index.js";
import type { ScriptOutcome } from "../../src/sdk/sandbox.js";

/** What a script did while it ran. */
export interface Seen {
  hasSecrets: boolean;
  calls: number;
  /** Calls that the guard would not make. */
  refusals: number;
  /** Why calls got no answer. */
  unanswered: string[];
}

interface Said {
  outcome: "pass" | "fail";
  reason?: string;
  evidence?: unknown;
}

const REFUSED = "the script refuses the claim";

export function verdictOf(outcome: ScriptOutcome, seen: Seen, source: string): Verdict {
  const trail = {
    ...(seen.unanswered.length > 0 && { unanswered: [...new Set(seen.unanswered)] }),
    ...(outcome.logs.length > 0 && { logs: outcome.logs }),
  };
  // Only an API that was reached, or a read of the chain that was slow, can turn out otherwise the next time.
  const retry = seen.calls > seen.refusals || seen.unanswered.length > seen.refusals;
  if ("error" in outcome)
    return error("the script ended with an error", { thrown: outcome.error, ...trail }, { retry });

  const said = readVerdict(outcome.value);
  if (!said) {
    const reason = "the script gave no verdict: it must return pass(), fail(), true or false";
    return error(reason, { returned: outcome.value ?? String(outcome.value), ...trail }, { retry });
  }
  const evidence = { ...evidenceOf(said.evidence), ...trail };
  if (said.outcome === "pass") return pass(evidence);
  if (seen.unanswered.length > 0) {
    return error("the script's fail cannot stand, since one of its calls got no answer", evidence, { retry });
  }
  const { reason } = said;
  if (!reason) return fail(REFUSED, evidence);
  // Anyone can read a reason. One that the script put together may hold what an API or a secret told it.
  const isPublic = source.includes(reason) || (seen.calls === 0 && !seen.hasSecrets);
  return isPublic ? fail(reason, evidence) : fail(REFUSED, { reason: excerpt(reason), ...evidence });
}

function readVerdict(value: unknown): Said | undefined {
  if (typeof value === "boolean") return { outcome: value ? "pass" : "fail" };
  const { outcome, reason, evidence } = Object(value) as Record<string, unknown>;
  if (outcome !== "pass" && outcome !== "fail") return undefined;
  return reason === undefined || typeof reason === "string" ? { outcome, reason, evidence } : undefined;
}

function evidenceOf(given: unknown): Evidence {
  if (given === undefined) return {};
  const isRecord = typeof given === "object" && given !== null && !Array.isArray(given) && !ArrayBuffer.isView(given);
  return isRecord ? (given as Evidence) : { value: given };
}
