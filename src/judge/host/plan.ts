import { createHash } from "node:crypto";
import type { Validators } from "../../configs/config.js";
import { secretNameOf, templatesIn } from "../../configs/templates.js";
import { isRecord, type Json, type JsonObject } from "../../json.js";
import { unusable } from "../../sdk/fill.js";
import type { Rule, Validator } from "../../sdk/validator.js";
import { lastingError } from "../../sdk/verdict.js";
import { type Place, rootPlace } from "./option-schema.js";

type Fill = (text: string) => string;
type Filling = (fill: Fill) => Json;

/** What can be worked out about a rule before any claim. */
export interface Plan {
  validator: Validator;
  /** The options for one claim. The parts that hold no template are shared between claims. */
  options(fill: Fill): JsonObject;
  /** The secrets without which the rule cannot be judged, so that no API is called in vain. */
  needs: string[];
  /** Every secret that it or an inner rule names. */
  mentions: string[];
  /** The same for the same rule, on every attempt and every node. */
  label: string;
  /** The label of the first rule, itself or an inner one, that says that it calls a host. */
  firstCaller: string | undefined;
}

/** Plans each rule once. Throws a `VerdictError` for a validator that is not loaded. */
export function createPlanner(validators: Validators): (rule: Rule) => Plan {
  const plans = new WeakMap<object, Plan>();

  function planOf(rule: Rule): Plan {
    const plan = plans.get(rule) ?? makePlan(rule);
    plans.set(rule, plan);
    return plan;
  }

  function makePlan(rule: Rule): Plan {
    const validator = validators.get(rule.validator);
    if (!validator) {
      throw lastingError(`this oracle has no validator named "${rule.validator}"`);
    }
    const options = rule.options ?? {};
    const needs = new Set<string>();
    const inner: Plan[] = [];

    /** Undefined where there is nothing to fill. */
    function walk(value: Json, place: Place, path: string): Filling | undefined {
      if (place.is("rule") && isRule(value)) {
        if (validators.has(value.validator)) inner.push(planOf(value));
        return undefined;
      }
      if (typeof value === "string" || (place.is("expect") && Array.isArray(value))) {
        for (const name of secretsIn(value)) needs.add(name);
        return typeof value === "string" && templatesIn(value).length > 0 ? fillingOf(value, place, path) : undefined;
      }
      if (typeof value !== "object" || value === null) return undefined;
      const list = Array.isArray(value);
      const members = Object.entries(value).map(([key, member]) => {
        const below = place.child(list ? Number(key) : key);
        const unfilled = value === options && validator?.unfilled?.includes(key);
        // What the validator fills itself is still searched for `expect` and inner rules, where the schema has them.
        const searched = !unfilled || below.is("expect") || below.is("rule") || below.child(0).is("rule");
        const filling = searched ? walk(member, below, list ? `${path}[${key}]` : `${path}.${key}`) : undefined;
        return { key, member, filling };
      });
      if (members.every(({ filling }) => !filling)) return undefined;
      return (fill) => {
        const entries = members.map(({ key, member, filling }) => [key, filling ? filling(fill) : member] as const);
        return list ? entries.map(([, member]) => member) : Object.fromEntries(entries);
      };
    }

    const filling = walk(options, rootPlace(validator.options), "options");
    const label = labelOf(rule);
    const calls = (validator.hosts?.(options).length ?? 0) > 0;
    return {
      validator,
      options: (fill) => (filling ? (filling(fill) as JsonObject) : options),
      needs: [...needs],
      mentions: [...new Set(secretsIn(options))],
      label,
      firstCaller: calls ? label : inner.find((plan) => plan.firstCaller)?.firstCaller,
    };
  }

  return planOf;
}

function fillingOf(written: string, place: Place, path: string): Filling {
  return (fill) => {
    const text = fill(written);
    const wanted = place.wanted(text);
    if (wanted === undefined) return text;
    throw unusable(written, `${written} (${path}) must be ${wanted}`);
  };
}

function isRule(value: Json): value is JsonObject & Rule {
  return isRecord(value) && typeof value.validator === "string";
}

function secretsIn(value: Json): string[] {
  return templatesIn(JSON.stringify(value)).flatMap((name) => secretNameOf(name) ?? []);
}

/** A config's keys are in canonical order, however it was written. */
function labelOf(rule: Rule): string {
  return createHash("sha256").update(JSON.stringify(rule)).digest("hex").slice(0, 12);
}
