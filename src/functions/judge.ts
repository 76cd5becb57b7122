import type { Abort } from "../abort.js";
import type { Secrets } from "../configs/config.js";
import { UsageError } from "../errors.js";
import { createRedactorCache } from "../judge/host/vault.js";
import { sealVerdict } from "../judge/host/verdicts.js";
import type { Attempt, KindJudge } from "../judge/kind-judge.js";
import type { Outbound } from "../outbound/outbound.js";
import type { Sandbox, SourceOutcome } from "../sandbox/sandbox.js";
import { error, type Evidence, pass, type Verdict } from "../sdk/verdict.js";
import type { SecretStore } from "../secrets/secret-store.js";
import type { FunctionsSettings } from "../settings/sections/functions.js";
import type { RequestToJudge } from "../store/verdicts.js";
import { errorAnswer } from "./answer.js";
import { createCalls } from "./calls.js";
import { detailsOf } from "./logs.js";
import { decodeRequest } from "./request.js";
import { isServed, secretsLaneOf } from "./subscriptions.js";

interface Dependencies {
  sandbox: Sandbox;
  outbound: Outbound;
  secrets: SecretStore;
  settings: FunctionsSettings;
}

/** Consumers expect an error within seconds, so an outage is given far less time than a validation's is. */
const MOST_RUNS = 3;

/** The sandbox has already hidden the secrets in all that it gives. */
function attemptOf(verdict: Verdict, answer: string): Attempt {
  return { verdict: sealVerdict(verdict, (text) => text), answer, validator: "functions", readChain: false };
}

function failure(message: string, evidence: Evidence = {}, retry = false): Attempt {
  const answer = errorAnswer(message);
  // Anyone can read a reason, so it says no more than the chain will.
  return attemptOf(error(Buffer.from(answer.slice(2), "hex").toString(), evidence, { retry }), answer);
}

function conclude(ran: SourceOutcome, request: RequestToJudge, outage: boolean): Attempt {
  if ("error" in ran) return failure(ran.error, { ...ran }, outage && request.attempts + 1 < MOST_RUNS);
  const { result, logs } = ran;
  const { maxResponseBytes } = detailsOf(request);
  if (result.length / 2 - 1 > maxResponseBytes) return failure(`response >${maxResponseBytes} bytes`, { logs });
  return attemptOf(pass({ logs }, { reason: "the source returned a response" }), result);
}

/** Runs a request's source. A response is a `pass` and anything else an `error`: there is no `fail`. */
export function createFunctionsJudge({ sandbox, outbound, secrets: store, settings }: Dependencies): KindJudge {
  const redactorOf = createRedactorCache();

  async function run(request: RequestToJudge, { signal }: Abort): Promise<Attempt> {
    const { subscriptionId, owner, dataVersion } = detailsOf(request);
    if (!isServed(settings, subscriptionId)) {
      return failure(`this oracle does not serve subscription ${subscriptionId}`);
    }
    let asked;
    try {
      asked = decodeRequest(request.input, dataVersion);
    } catch (thrown) {
      if (thrown instanceof UsageError) return failure(thrown.message);
      throw thrown;
    }
    // As with Chainlink, a consumer that names no secrets gets none: it may be one that runs anyone's source.
    const { wantsSecrets, ...input } = asked;
    const stored: Secrets = wantsSecrets ? await store.read(secretsLaneOf(subscriptionId, owner)) : new Map();
    if (wantsSecrets && stored.size === 0) {
      return failure(`the owner of subscription ${subscriptionId} has stored no secrets: run \`functions secrets\``);
    }

    const secrets = Object.fromEntries(Array.from(stored, ([name, { value }]) => [name, value]));
    const calls = createCalls({ requestId: request.requestId, secrets: stored, outbound, redactorOf });
    try {
      const ran = await sandbox.runSource({ ...input, secrets, http: calls.http, signal });
      return conclude(ran, request, calls.end().outage);
    } catch (thrown) {
      calls.end();
      throw thrown;
    }
  }

  return { attempt: run };
}
