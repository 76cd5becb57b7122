import type { ApiToken } from "../../sdk/client/api-types.js";
import { deleteToken, listTokens, type TokenRow } from "../../store/tokens.js";
import { onePage, pageOf } from "../paging.js";
import { Refusal } from "../problem.js";
import { timeOf } from "../replies.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, between, line, object, orNull, TEXT, TIME } from "../schemas.js";
import { issueToken } from "../tokens.js";

const MOST_TOKENS = 100;
const DAY_MS = 86_400_000;
const TOKEN = { id: TEXT, name: TEXT, createdBy: ADDRESS, createdAt: TIME, expiresAt: orNull(TIME) };

function viewOf({ id, name, address, createdMs, expiresMs }: TokenRow): ApiToken {
  return {
    id,
    name,
    createdBy: address,
    createdAt: timeOf(createdMs),
    expiresAt: expiresMs === null ? null : timeOf(expiresMs),
  };
}

const routes: Routes = ({ db, rights }) => [
  {
    name: "listTokens",
    method: "get",
    path: "/v1/organizations/{organization}/tokens",
    summary: "An organization's API tokens, newest first.",
    access: "admin",
    reply: pageOf(object(TOKEN)),
    handle: async ({ param }) => onePage((await listTokens(db, param("organization"))).map(viewOf)),
  },
  {
    name: "createToken",
    method: "post",
    path: "/v1/organizations/{organization}/tokens",
    summary: "Makes a token that acts for this admin in this organization. It is shown only this once.",
    // A token that could make tokens would outlive being revoked.
    access: "session",
    cost: 10,
    body: object({ name: line(100) }, { expiresInDays: between(1, 3650) }),
    reply: object({ ...TOKEN, token: TEXT }),
    async handle({ param, caller, body: { name, expiresInDays } }: Call<{ name: string; expiresInDays?: number }>) {
      const organization = param("organization");
      await rights.requireAdmin(caller(), organization);
      rights.requireServed(organization);
      if ((await listTokens(db, organization)).length >= MOST_TOKENS) {
        throw new Refusal(409, `The limit is ${MOST_TOKENS} tokens for an organization. Revoke some first.`);
      }
      const expiresMs = expiresInDays === undefined ? null : Date.now() + expiresInDays * DAY_MS;
      const { token, row } = await issueToken(db, { address: caller().address, organization, name, expiresMs });
      return { ...viewOf(row), token };
    },
  },
  {
    name: "revokeToken",
    method: "delete",
    path: "/v1/organizations/{organization}/tokens/{id}",
    summary: "Revokes a token, whichever admin made it.",
    access: "admin",
    async handle({ param }) {
      if (await deleteToken(db, { id: param("id"), organization: param("organization") })) return;
      throw new Refusal(404, "The organization has no such token. List its tokens for their ids.");
    },
  },
];

export default routes;
