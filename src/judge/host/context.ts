import type { Abort } from "../../abort.js";
import { claimText, fillTemplates, secretNameOf } from "../../configs/templates.js";
import type { Outbound } from "../../outbound/outbound.js";
import type { ChainReader } from "../../sdk/chain-reader.js";
import type { HttpCall, HttpReply } from "../../sdk/http.js";
import type { Claim, InputDeclaration, Rule } from "../../sdk/validator.js";
import { error, lastingError, type Verdict } from "../../sdk/verdict.js";
import type { ValidatorSettings } from "../../settings/sections/validators.js";
import type { Plan } from "./plan.js";
import type { Vault } from "./vault.js";
import { checkVerdict, verdictOfThrown } from "./verdicts.js";

const MOST_DEPTH = 16;

/** What all the rules of one attempt share. */
export interface AttemptState {
  planOf(rule: Rule): Plan;
  outbound: Outbound;
  settings: ValidatorSettings;
  vault: Vault;
  ending: Abort;
  inputDeclarations: InputDeclaration[];
  /** The label of the rule whose first call carries the request's id with no suffix. */
  firstCaller: string;
  /** How many calls have been made under each key. */
  calls: Map<string, number>;
  /** The rules and calls that have begun and not ended. */
  underWay: number;
}

/** Gives one rule its context, and runs its validator. It never throws. */
export async function judgeRule(
  state: AttemptState,
  rule: Rule,
  claim: Claim,
  chain: ChainReader,
  depth: number,
): Promise<Verdict> {
  if (depth > MOST_DEPTH) return error(`rules are nested more than ${MOST_DEPTH} deep`, {}, { retry: false });
  if (state.ending.aborted) return error("the attempt has ended");
  const { vault } = state;
  const held = new Set<string>();
  const secret = (name: string) => vault.read(name, held);

  function valueOf(name: string): string {
    const secretName = secretNameOf(name);
    const value = secretName === undefined ? claimText(claim, name) : secret(secretName);
    if (value !== undefined) return value;
    throw lastingError(`the template {{${name}}} stands for nothing`);
  }

  const fill = (text: string, escape?: (value: string) => string) =>
    fillTemplates(text, escape ? (name) => escape(valueOf(name)) : valueOf);

  async function http(label: string, call: HttpCall): Promise<HttpReply> {
    vault.clear(call, held);
    // Names are compared without case and the last wins, so a validator cannot replace the key.
    const headers: Record<string, string> = Object.assign({}, call.headers);
    delete headers["idempotency-key"];
    headers["idempotency-key"] = nextIdempotencyKey(state, claim.requestId, label);
    state.underWay++;
    try {
      return await state.outbound.http({ ...call, headers }, { signal: state.ending });
    } finally {
      state.underWay--;
    }
  }

  state.underWay++;
  try {
    const plan = state.planOf(rule);
    for (const name of plan.needs) vault.demand(name);
    const returned: unknown = await plan.validator.judge({
      options: plan.options(fill),
      chain,
      http: (call) => http(plan.label, call),
      settings: state.settings,
      inputDeclarations: state.inputDeclarations,
      fill,
      secret,
      judge: (inner, { chain: otherChain = chain, ...differences } = {}) =>
        judgeRule(state, inner, { ...claim, ...differences }, otherChain, depth + 1),
      ...claim,
      get signal() {
        return state.ending.signal;
      },
    });
    return checkVerdict(rule.validator, returned);
  } catch (thrown) {
    return verdictOfThrown(rule?.validator, thrown);
  } finally {
    state.underWay--;
  }
}

/** Each rule counts its own calls, so a key does not depend on which of two parallel rules gets there first. */
function nextIdempotencyKey({ calls, firstCaller }: AttemptState, requestId: string, label: string): string {
  const key = label === firstCaller ? requestId : `${requestId}-${label}`;
  const count = (calls.get(key) ?? 0) + 1;
  calls.set(key, count);
  return count === 1 ? key : `${key}-${count}`;
}
