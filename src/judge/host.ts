import { Abort, type Abortable } from "../abort.js";
import type { Config, Secrets, Validators } from "../configs/config.js";
import { decodeInput } from "../configs/input.js";
import { messageOf } from "../errors.js";
import type { Outbound } from "../outbound/outbound.js";
import type { ChainReader } from "../sdk/chain-reader.js";
import type { Claim } from "../sdk/validator.js";
import { error, fail, type Verdict } from "../sdk/verdict.js";
import { type ValidatorSettings, validatorSettings } from "../settings/sections/validators.js";
import { type AttemptState, judgeRule } from "./host/context.js";
import { createPlanner, type Plan } from "./host/plan.js";
import { createRedactorCache, createVault, type Vault } from "./host/vault.js";
import { sealVerdict, verdictOfThrown } from "./host/verdicts.js";

export interface Attempt {
  config: Config;
  claim: Omit<Claim, "configHash" | "input">;
  /** What the claimer sent, ABI-encoded. */
  input: string;
  secrets: Secrets;
  /** The chain at the request's block. */
  chain: ChainReader;
  /** Ends the attempt early, as an `error` that may be tried again. */
  signal?: Abortable;
}

export interface Host {
  /** What every validator is given as its settings. */
  settings: ValidatorSettings;
  /** Judges a request once. It never throws, and its verdict is safe to store and to show. */
  attempt(this: void, attempt: Attempt): Promise<Verdict>;
}

/** Runs validators, and keeps what they do wrong from reaching anything but their own request. */
export function createHost(parts: {
  validators: Validators;
  outbound: Outbound;
  settings: ValidatorSettings & { judgeTimeout: number };
}): Host {
  const { outbound } = parts;
  const { judgeTimeout } = parts.settings;
  const settings = onlyValidatorSettings(parts.settings);
  const planOf = createPlanner(parts.validators);
  const redactorOf = createRedactorCache();

  function judge({ config, claim, input, chain, signal }: Attempt, plan: Plan, vault: Vault) {
    let decoded: Claim["input"];
    try {
      decoded = decodeInput(config.input, input);
    } catch (thrown) {
      return fail(messageOf(thrown), {}, { noData: true });
    }
    const { validationId, requestId, chainId, sequence } = claim;
    const [claimer, oracle] = [claim.claimer.toLowerCase(), claim.oracle?.toLowerCase()];
    const whole = {
      claimer,
      validationId,
      requestId,
      chainId,
      oracle,
      sequence,
      configHash: config.hash,
      input: decoded,
    };

    const ending = new Abort();
    const state: AttemptState = {
      planOf,
      outbound,
      settings,
      vault,
      ending,
      inputDeclarations: config.input,
      firstCaller: plan.firstCaller ?? plan.label,
      calls: new Map(),
      underWay: 0,
    };

    return new Promise<Verdict>((resolve) => {
      function end(verdict: Verdict): void {
        clearTimeout(timer);
        signal?.removeEventListener("abort", stop);
        resolve(verdict);
        if (state.underWay > 0) ending.abort();
      }
      const stop = () => end(error("the attempt was stopped before it ended"));
      const late = () => end(error(`the validator "${config.rule.validator}" took more than ${judgeTimeout} ms`));
      const timer = setTimeout(late, Math.min(judgeTimeout, 2 ** 31 - 1));
      if (signal?.aborted) return stop();
      signal?.addEventListener("abort", stop);
      judgeRule(state, config.rule, whole, chain, 0).then(end, () => end(brokeDown(config)));
    });
  }

  return {
    settings,
    async attempt(attempt) {
      const { config } = attempt;
      const vault = createVault(attempt.secrets, redactorOf);
      let plan: Plan | undefined;
      let verdict: Verdict;
      try {
        plan = planOf(config.rule);
        verdict = await judge(attempt, plan, vault);
      } catch (thrown) {
        verdict = verdictOfThrown(config.rule.validator, thrown);
      }
      try {
        return sealVerdict(verdict, vault.redactor(plan?.mentions ?? []));
      } catch {
        return brokeDown(config);
      }
    },
  };
}

/** For when even reading what a validator returned or threw goes wrong. */
function brokeDown(config: Config): Verdict {
  return error(`the validator "${config.rule.validator}" gave something that cannot be read`, {}, { retry: false });
}

/** Callers hand over all their settings, and those hold keys. */
function onlyValidatorSettings(settings: ValidatorSettings): ValidatorSettings {
  const entries = Object.entries(settings).filter(([name]) => Object.hasOwn(validatorSettings, name));
  return Object.freeze(Object.fromEntries(entries)) as ValidatorSettings;
}
