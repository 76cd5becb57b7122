import { error, excerpt, type HttpCall, HttpError, type JudgeContext, type Verdict } from "../../src/sdk/index.js";
import { runScript } from "../../src/sdk/sandbox.js";
import { createChainReads } from "./chain.js";
import { type ScriptOptions, secretNamesOf } from "./options.js";
import { type Seen, verdictOf } from "./verdict.js";

/** Runs the script, and watches what it calls: its own word is not enough to tell a fail from an outage. */
export async function judgeByScript(context: JudgeContext<ScriptOptions>): Promise<Verdict> {
  const { options, settings, claimer, input, validationId, requestId, chainId } = context;
  const secrets = Object.fromEntries(secretNamesOf(options).map((name) => [name, context.secret(name)]));
  const readChain = createChainReads(context.chain, settings.sandboxChainReads);
  const seen: Seen = { hasSecrets: Object.keys(secrets).length > 0, calls: 0, refusals: 0, unanswered: [] };

  async function http(call: HttpCall) {
    seen.calls++;
    const reply = await context.http(call).catch((thrown: unknown) => {
      if (thrown instanceof HttpError && thrown.kind === "refused") seen.refusals++;
      throw thrown;
    });
    const isAnswer = (reply.status >= 200 && reply.status < 300) || options.failOnStatus.includes(reply.status);
    if (!isAnswer)
      seen.unanswered.push(`${new URL(call.url).host} answered ${reply.status}, which is not in failOnStatus`);
    return reply;
  }

  const stop = new AbortController();
  const abort = () => stop.abort(context.signal.reason);
  let failedRead: Error | undefined;
  context.signal.throwIfAborted();
  context.signal.addEventListener("abort", abort);
  try {
    const outcome = await runScript(settings, {
      source: options.source,
      globals: { claimer, input, validationId, requestId, chainId },
      secrets,
      http,
      signal: stop.signal,
      onUnanswered: (cause) => seen.unanswered.push(cause),
      // A read that fails ends the run, so that a script cannot catch an outage and go on without the fact.
      readChain: (...args) => readChain(...args).catch((thrown: Error) => stop.abort((failedRead ??= thrown))),
    });
    if (failedRead) throw failedRead;
    return verdictOf(outcome, seen, options.source);
  } catch (thrown) {
    if (!failedRead || failedRead.name === "RpcError") throw thrown;
    return error(
      "the script's read of the chain is not valid",
      { thrown: excerpt(failedRead.message) },
      { retry: false },
    );
  } finally {
    context.signal.removeEventListener("abort", abort);
  }
}
