import { randomBytes } from "node:crypto";
import type { Config } from "../../configs/config.js";
import { describeConfig } from "../../configs/describe.js";
import { encodeInput } from "../../configs/input.js";
import { secretNamesOf } from "../../configs/needs.js";
import type { DryRun, DryRunVerdict } from "../../sdk/client/api-types.js";
import { checkedAddress } from "../../sdk/client/contract.js";
import { findOwner } from "../../store/configs.js";
import { CONFIG_TEXT, MAX_CONFIG_BODY_BYTES } from "../config-view.js";
import { GIVEN_SECRETS, tieToConfig } from "../given-secrets.js";
import { Refusal } from "../problem.js";
import { createRateLimit } from "../rate-limit.js";
import { SCORE } from "../replies.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, HASH, ID, object, orNull, OUTCOME, TEXT } from "../schemas.js";

/** Dry runs share the workers and the providers with real requests, so there are few at once. */
const MOST_AT_ONCE = 8;
const MOST_OF_ONE_ORGANIZATION = 2;

const routes: Routes = (context) => {
  const { db, validators, rights, secrets, host, readers, oracle, settings, configOf, readConfig } = context;
  const limit = createRateLimit(settings.dryRunsPerMinute, "dry runs a minute for an organization");
  const running: string[] = [];

  async function findConfig({ body, caller, request }: Call<DryRun>): Promise<Config> {
    if ((body.config === undefined) === (body.configHash === undefined)) {
      throw new Refusal(400, 'The body must have either "config" or "configHash".');
    }
    if (body.config !== undefined) {
      const { config } = await readConfig(body.config, request);
      await rights.requireAdmin(caller(), config.organization);
      return config;
    }
    const hash = body.configHash?.toLowerCase() ?? "";
    const organization = await findOwner(db, hash);
    if (organization !== undefined) await rights.requireAdmin(caller(), organization);
    const config = organization === undefined ? undefined : await configOf(organization, hash);
    if (config) return config;
    throw new Refusal(404, 'No usable config is registered with that hash. Give its text as "config".');
  }

  async function inTurn<Value>(organization: string, work: () => Promise<Value>): Promise<Value> {
    const own = running.filter((other) => other === organization).length;
    if (running.length >= MOST_AT_ONCE || own >= MOST_OF_ONE_ORGANIZATION) {
      const limits = `${MOST_OF_ONE_ORGANIZATION} dry runs at once for an organization, and ${MOST_AT_ONCE} in all`;
      throw new Refusal(429, `The limit is ${limits}. Wait for one to end.`, { "retry-after": "1" });
    }
    limit(organization);
    running.push(organization);
    return work().finally(() => running.splice(running.indexOf(organization), 1));
  }

  return [
    {
      name: "dryRun",
      method: "post",
      path: "/v1/dry-runs",
      summary: "Judges an address by a config once, at the latest block. Nothing is stored or signed.",
      access: "signed-in",
      cost: 30,
      maxBodyBytes: MAX_CONFIG_BODY_BYTES,
      body: object(
        { claimer: ADDRESS },
        { config: CONFIG_TEXT, configHash: HASH, input: { type: "object" }, secrets: GIVEN_SECRETS, validationId: ID },
      ),
      reply: object({
        outcome: OUTCOME,
        reason: TEXT,
        evidence: { type: "object" },
        score: orNull(SCORE),
        description: TEXT,
        requestId: HASH,
      }),
      async handle(call: Call<DryRun>): Promise<DryRunVerdict> {
        const { body } = call;
        const config = await findConfig(call);
        rights.requireServed(config.organization);
        const input = encodeInput(config.input, body.input ?? {});
        const given = tieToConfig(body.secrets ?? {}, config, validators);
        const claim = {
          claimer: checkedAddress(body.claimer, "claimer"),
          validationId: BigInt(body.validationId ?? 0),
          // An API may use up a claim by its Idempotency-Key, so this is never the id of a real request.
          requestId: `0x${randomBytes(32).toString("hex")}`,
          chainId: oracle.chainId,
          oracle: oracle.address,
          sequence: undefined,
        };
        const { outcome, reason, evidence, score } = await inTurn(config.organization, async () => {
          // Never the folder's secrets, even for a config that is also in the folder.
          const others = secretNamesOf(config, validators).filter((name) => !given.has(name));
          const [stored, chain] = await Promise.all([secrets.read(config.organization, others), readers.latest()]);
          return host.attempt({ config, claim, input, secrets: new Map([...stored, ...given]), chain });
        });
        return {
          outcome,
          reason,
          evidence,
          requestId: claim.requestId,
          description: describeConfig(config, validators),
          score: score ? { value: score.value, ranking: score.ranking, unit: score.unit } : null,
        };
      },
    },
  ];
};

export default routes;
