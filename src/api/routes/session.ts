import { randomBytes } from "node:crypto";
import type { Caller, Nonce, Session } from "../../sdk/client/api-types.js";
import { deleteToken, saveNonce, spendNonce } from "../../store/tokens.js";
import { Refusal } from "../problem.js";
import { timeOf } from "../replies.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, ID, matching, object, orNull, TEXT, TIME, WHOLE } from "../schemas.js";
import { flawOfMessage, isSignedBy, parseMessage } from "../sign-in.js";
import { issueToken } from "../tokens.js";

const NONCE_MS = 10 * 60_000;
const SESSION_MS = 12 * 3_600_000;

const routes: Routes = ({ db, rpc, oracle: { chainId }, settings: { publicUrl } }) => [
  {
    name: "createNonce",
    method: "post",
    path: "/v1/nonces",
    summary: "A nonce for one sign-in, good for ten minutes.",
    access: "public",
    cost: 10,
    reply: object({ nonce: TEXT, chainId: WHOLE, issuedAt: TIME, expiresAt: TIME }),
    async handle(): Promise<Nonce> {
      const [nonce, now] = [randomBytes(16).toString("hex"), Date.now()];
      await saveNonce(db, nonce, now + NONCE_MS);
      return { nonce, chainId, issuedAt: timeOf(now), expiresAt: timeOf(now + NONCE_MS) };
    },
  },
  {
    name: "signIn",
    method: "post",
    path: "/v1/session",
    summary: "Signs in with an EIP-4361 message, for twelve hours.",
    access: "public",
    cost: 20,
    body: object({
      message: { type: "string", maxLength: 2000, description: "an EIP-4361 message of up to 2000 characters" },
      signature: { ...matching("^0x([0-9a-fA-F]{2})*$", "up to 16 KB in hex, with 0x"), maxLength: 32_770 },
    }),
    reply: object({ token: TEXT, address: ADDRESS, expiresAt: TIME }),
    async handle({ body, request }: Call<{ message: string; signature: string }>): Promise<Session> {
      const message = await parseMessage(body.message);
      const flaw = flawOfMessage(
        message,
        { chainId, publicUrl, localAddress: request.socket.localAddress },
        Date.now(),
      );
      if (flaw) throw new Refusal(401, flaw);
      if (!(await spendNonce(db, message.nonce))) {
        throw new Refusal(401, "The nonce was used, has expired, or is another node's. Get a new one at /v1/nonces.");
      }
      const address = message.address.toLowerCase();
      if (!(await isSignedBy(rpc, address, body.message, body.signature))) {
        throw new Refusal(
          401,
          `The signature is not by ${address}. A contract wallet must be deployed before it signs in.`,
        );
      }
      const expiresMs = Date.now() + SESSION_MS;
      const { token } = await issueToken(db, { address, organization: null, name: "", expiresMs });
      return { token, address, expiresAt: timeOf(expiresMs) };
    },
  },
  {
    name: "getSession",
    method: "get",
    path: "/v1/session",
    summary: "Whom this token acts for.",
    access: "signed-in",
    reply: object({ address: ADDRESS, organization: orNull(ID), expiresAt: orNull(TIME) }),
    handle({ caller }): Caller {
      const { address, organization, expiresMs } = caller();
      return { address, organization, expiresAt: expiresMs === null ? null : timeOf(expiresMs) };
    },
  },
  {
    name: "signOut",
    method: "delete",
    path: "/v1/session",
    summary: "Ends this session.",
    access: "session",
    handle: ({ caller }) => deleteToken(db, caller()),
  },
];

export default routes;
