import type { Config } from "../../configs/config.js";
import { ConfigError } from "../../configs/parse.js";
import type * as Api from "../../sdk/client/api-types.js";
import { wasBound } from "../../store/bindings.js";
import { deleteConfig, listConfigs, readSource, saveConfig } from "../../store/configs.js";
import { lockName } from "../../store/lock.js";
import { CONFIG_TEXT, MAX_CONFIG_BODY_BYTES, secretWarnings, SUMMARY_FIELDS, summaryOf } from "../config-view.js";
import { GIVEN_SECRETS, tieToConfig } from "../given-secrets.js";
import { numberIn, pageOf, type PageQuery, PAGING, toPage } from "../paging.js";
import { Refusal } from "../problem.js";
import { PROBLEMS, timeOf } from "../replies.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, FLAG, HASH, listOf, object, orNull, TEXT, TIME } from "../schemas.js";

const MOST_CONFIGS = 1000;
const WITH_DOCUMENT = { takesDocument: true, maxBodyBytes: MAX_CONFIG_BODY_BYTES };

const notRegistered = () => new Refusal(404, "The organization has registered no config with that hash.");

const routes: Routes = ({ db, validators, rights, secrets, folder, configOf, readConfig, log }) => {
  async function warningsOf(config: Config): Promise<string[]> {
    const stored = (await secrets.list(config.organization)).map(({ name, hosts }) => [name, hosts] as const);
    const fromFolder = Array.from(folder.secretsFor(config), ([name, { hosts }]) => [name, hosts] as const);
    return secretWarnings(config, validators, new Map([...stored, ...fromFolder]));
  }

  /** A value that is given again keeps its hosts, so that a second config does not take a key from the first. */
  async function keepHosts(organization: string, given: ReturnType<typeof tieToConfig>): Promise<string[]> {
    const warnings: string[] = [];
    for (const [name, secret] of given) {
      // One that no longer decrypts must still be replaceable.
      const before = (await secrets.read(organization, [name]).catch(() => undefined))?.get(name);
      if (!before || before.hosts === "any" || secret.stated) continue;
      const others = before.hosts.filter((host) => !secret.hosts.includes(host));
      if (before.value === secret.value) secret.hosts = [...secret.hosts, ...others].sort();
      else if (others.length > 0) {
        warnings.push(
          `The secret ${name} has a new value, which is not sent to ${others.join(", ")} as the old one was.`,
        );
      }
    }
    return warnings;
  }

  return [
    {
      name: "validateConfig",
      method: "post",
      path: "/v1/configs/validate",
      summary: "Finds a config's problems, or else its hash and what it needs. Nothing is stored.",
      access: "public",
      cost: 5,
      ...WITH_DOCUMENT,
      body: object({ config: CONFIG_TEXT }),
      reply: object({ valid: FLAG, problems: PROBLEMS }, SUMMARY_FIELDS),
      async handle({ body, request }: Call<{ config: string }>): Promise<Api.ConfigValidation> {
        try {
          return { valid: true, problems: [], ...(await readConfig(body.config, request)).summary };
        } catch (error) {
          if (error instanceof ConfigError) return { valid: false, problems: error.problems };
          throw error;
        }
      },
    },
    {
      name: "registerConfig",
      method: "post",
      path: "/v1/configs",
      summary:
        "Registers a config and its secrets, all or nothing, for an admin of its organization. It may be repeated.",
      access: "signed-in",
      cost: 10,
      ...WITH_DOCUMENT,
      body: object({ config: CONFIG_TEXT }, { secrets: GIVEN_SECRETS }),
      reply: object({ ...SUMMARY_FIELDS, warnings: listOf(TEXT) }),
      async handle(call: Call<{ config: string; secrets?: Api.GivenSecrets }>): Promise<Api.Registration> {
        const { body, caller, request } = call;
        const { config, summary } = await readConfig(body.config, request);
        const { organization, hash: configHash } = config;
        const { address } = caller();
        await rights.requireAdmin(caller(), organization);
        rights.requireServed(organization);
        const given = tieToConfig(body.secrets ?? {}, config, validators);
        const narrowed = await keepHosts(organization, given);
        await db.write(async (sql) => {
          await lockName(db, sql, `configs:${organization}`);
          if ((await saveConfig(sql, config, body.config, address)) > MOST_CONFIGS) {
            throw new Refusal(
              409,
              `The limit is ${MOST_CONFIGS} configs for an organization. Delete some that are unused.`,
            );
          }
          await secrets.put(sql, organization, given, address);
        });
        log.info({ organization, configHash, admin: address, secrets: [...given.keys()] }, "registered a config");
        return { ...summary, warnings: [...narrowed, ...(await warningsOf(config))] };
      },
    },
    {
      name: "listConfigs",
      method: "get",
      path: "/v1/organizations/{organization}/configs",
      summary: "The configs that an organization has registered, newest first.",
      access: "admin",
      query: PAGING,
      reply: pageOf(
        object({ configHash: HASH, title: orNull(TEXT), validator: TEXT, createdBy: ADDRESS, createdAt: TIME }),
      ),
      async handle({ param, query: { cursor, limit } }: Call<never, PageQuery>): Promise<Api.Page<Api.ListedConfig>> {
        const rows = await listConfigs(db, param("organization"), numberIn(cursor), limit + 1);
        const { items, next } = toPage(rows, limit, ({ id }) => id);
        const listed = items.map(({ hash, title, validator, createdBy, createdMs }) => {
          return { configHash: hash, title, validator, createdBy, createdAt: timeOf(createdMs) };
        });
        return { items: listed, next };
      },
    },
    {
      name: "getConfig",
      method: "get",
      path: "/v1/organizations/{organization}/configs/{configHash}",
      summary: "A registered config, as it was written.",
      access: "admin",
      cost: 10,
      reply: object({ ...SUMMARY_FIELDS, config: TEXT, warnings: listOf(TEXT) }),
      async handle({ param, request }): Promise<Api.RegisteredConfig> {
        const source = await readSource(db, param("organization"), param("configHash"));
        if (source === undefined) throw notRegistered();
        // Where it has ceased to be valid, parsing it again tells its admin why.
        const usable = await configOf(param("organization"), param("configHash"));
        const config = usable ?? (await readConfig(source, request)).config;
        return { ...summaryOf(config, validators), config: source, warnings: await warningsOf(config) };
      },
    },
    {
      name: "deleteConfig",
      method: "delete",
      path: "/v1/organizations/{organization}/configs/{configHash}",
      summary: "Deletes a config that no instance was ever bound to.",
      access: "admin",
      async handle({ param }) {
        const [organization, hash] = [param("organization"), param("configHash")];
        if (await wasBound(db, organization, hash)) {
          throw new Refusal(409, "An instance is or was bound to this config, and its requests may still need it.");
        }
        if (!(await deleteConfig(db, organization, hash))) throw notRegistered();
      },
    },
  ];
};

export default routes;
