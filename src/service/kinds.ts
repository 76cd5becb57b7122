import type { KindName, Kinds, Pulse } from "../chain/kind.js";
import { createValidations } from "../chain/validations.js";
import type { KindJudge } from "../judge/kind-judge.js";
import { createValidationJudge, type FindConfig } from "../judge/validation.js";
import type { Parts } from "./parts.js";

/** The kinds of request that this node serves. */
export interface Served {
  kinds: Kinds;
  judges: ReadonlyMap<KindName, KindJudge>;
  pulse: Pulse;
}

/** It starts nothing, since it is called again when the chain was out of reach. */
export function connectKinds({ rpc, oracle, host, readers }: Parts, findConfig: FindConfig): Promise<Served> {
  return Promise.resolve({
    kinds: new Map([["validation", createValidations(rpc, oracle)]]),
    judges: new Map([["validation", createValidationJudge({ host, findConfig, readers, oracle })]]),
    pulse: oracle.pulse,
  });
}
