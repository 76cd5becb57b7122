import type { SecretInfo } from "../../sdk/client/api-types.js";
import { normalHosts } from "../given-secrets.js";
import { onePage, pageOf } from "../paging.js";
import { Refusal } from "../problem.js";
import { timeOf } from "../replies.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, HOSTS, listOf, object, SECRET_NAME, SECRET_VALUE, TEXT, TIME } from "../schemas.js";

const SECRET = object({ name: TEXT, hosts: listOf(TEXT), updatedBy: ADDRESS, updatedAt: TIME });

const routes: Routes = ({ db, secrets, rights, log }) => {
  async function list(organization: string): Promise<SecretInfo[]> {
    return (await secrets.list(organization)).map(({ name, hosts, updatedBy, updatedMs }) => {
      return { name, hosts: hosts === "any" ? [] : [...hosts], updatedBy, updatedAt: timeOf(updatedMs) };
    });
  }
  const find = async (organization: string, name: string) =>
    (await list(organization)).find((secret) => secret.name === name);

  return [
    {
      name: "listSecrets",
      method: "get",
      path: "/v1/organizations/{organization}/secrets",
      summary: "The names and hosts of an organization's secrets. No route gives a value.",
      access: "admin",
      reply: pageOf(SECRET),
      handle: async ({ param }) => onePage(await list(param("organization"))),
    },
    {
      name: "setSecret",
      method: "put",
      path: "/v1/organizations/{organization}/secrets/{name}",
      summary: "Stores a secret. Without hosts it keeps its own; without a value its hosts can only be narrowed.",
      access: "admin",
      cost: 10,
      params: { name: SECRET_NAME },
      body: object({}, { value: SECRET_VALUE, hosts: HOSTS }),
      reply: SECRET,
      async handle({ param, caller, body: { value, hosts: given } }: Call<{ value?: string; hosts?: string[] }>) {
        const [organization, name, admin] = [param("organization"), param("name"), caller().address];
        rights.requireServed(organization);
        const hosts = given ? normalHosts(given) : (await find(organization, name))?.hosts;
        if (!hosts) {
          throw new Refusal(400, `The secret ${name} is new, so name the hosts that it may be sent to, or none.`);
        }
        if (value === undefined) await secrets.narrow(organization, name, hosts, admin);
        else await db.write((sql) => secrets.put(sql, organization, new Map([[name, { value, hosts }]]), admin));
        log.info({ organization, admin, secret: name, hosts }, "stored a secret");
        return { name, hosts, updatedBy: admin, updatedAt: timeOf(Date.now()) } satisfies SecretInfo;
      },
    },
    {
      name: "deleteSecret",
      method: "delete",
      path: "/v1/organizations/{organization}/secrets/{name}",
      summary: "Deletes a secret. Claims that need it then end as errors.",
      access: "admin",
      params: { name: SECRET_NAME },
      async handle({ param, caller }) {
        const [organization, name] = [param("organization"), param("name")];
        if (!(await db.write((sql) => secrets.remove(sql, organization, name)))) {
          throw new Refusal(404, `Organization ${organization} has no secret named ${name}.`);
        }
        log.info({ organization, admin: caller().address, secret: name }, "deleted a secret");
      },
    },
  ];
};

export default routes;
