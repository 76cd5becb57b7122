import type { KindName, Kinds, Pulse, RequestKind } from "../chain/kind.js";
import { createValidations } from "../chain/validations.js";
import { createFunctionsJudge } from "../functions/judge.js";
import { createFunctionsKind } from "../functions/kind.js";
import { connectRouter, type Router } from "../functions/router.js";
import type { KindJudge } from "../judge/kind-judge.js";
import { createValidationJudge, type FindConfig } from "../judge/validation.js";
import { sandboxFor } from "../sandbox/sandbox.js";
import { createSecretStore } from "../secrets/secret-store.js";
import type { Parts } from "./parts.js";

/** The kinds of request that this node serves. */
export interface Served {
  kinds: Kinds;
  judges: ReadonlyMap<KindName, KindJudge>;
  pulse: Pulse;
  /** Where Functions requests are served. */
  functionsRouter?: Router;
}

/** It starts nothing, since it is called again when the chain was out of reach. */
export async function connectKinds(parts: Parts, findConfig: FindConfig): Promise<Served> {
  const { rpc, oracle, host, readers, settings, market, log, outbound } = parts;
  const kinds = new Map<KindName, RequestKind>([["validation", createValidations(rpc, oracle)]]);
  const judges = new Map<KindName, KindJudge>([
    ["validation", createValidationJudge({ host, findConfig, readers, oracle })],
  ]);
  if (!settings.functionsRouter) return { kinds, judges, pulse: oracle.pulse };

  const router = await connectRouter(rpc, oracle, settings.functionsRouter);
  const sandbox = sandboxFor(host.settings);
  parts.onStop(sandbox.close);
  kinds.set("functions", createFunctionsKind({ router, market, log }));
  judges.set("functions", createFunctionsJudge({ sandbox, outbound, secrets: createSecretStore(parts), settings }));
  return { kinds, judges, pulse: router.pulse, functionsRouter: router };
}
