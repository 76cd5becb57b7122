import type { Request, RequestHandler } from "express";
import type { TokenRow } from "../store/tokens.js";
import { createBodyReader, parseBody } from "./body.js";
import { createCheck } from "./checks.js";
import type { ApiContext } from "./context.js";
import { Refusal } from "./problem.js";
import type { Call, Route } from "./route.js";
import { ADDRESS, HASH, object, PATH_PARAMETERS, type Schema, TEXT } from "./schemas.js";
import { identify, requireOperator } from "./tokens.js";

const MAX_BODY_BYTES = 64 * 1024;

export function parametersOf({ path, params }: Route): Record<string, Schema> {
  const names = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name = ""]) => name);
  return Object.fromEntries(names.map((name) => [name, params?.[name] ?? PATH_PARAMETERS[name] ?? TEXT]));
}

function createReader(schemas: Record<string, Schema>, place: "path" | "query") {
  const check = createCheck(object({}, schemas), place);
  const inHex = Object.keys(schemas).filter((name) => schemas[name] === ADDRESS || schemas[name] === HASH);
  return (given: object): Record<string, unknown> => {
    const values: Record<string, unknown> = { ...given };
    check(values);
    for (const name of inHex) if (typeof values[name] === "string") values[name] = values[name].toLowerCase();
    return values;
  };
}

/** Guards a route and runs it. Who is calling is settled before any of the body is read. */
export function dispatch(
  route: Route,
  { db, settings, rights }: ApiContext,
  charge: (request: Request, cost: number) => void,
): RequestHandler {
  const { access, cost = 1 } = route;
  const readParams = createReader(parametersOf(route), "path");
  const readQuery = createReader(route.query ?? {}, "query");
  const readBytes = createBodyReader(route.maxBodyBytes ?? MAX_BODY_BYTES);
  const checkBody = route.body && createCheck(route.body, "body");

  async function admit(request: Request): Promise<TokenRow | undefined> {
    if (access === "operator") requireOperator(settings.operatorToken, request);
    if (access === "operator" || access === "public") return undefined;
    const caller = await identify(db, request);
    if (access === "session" && caller.organization !== null) {
      throw new Refusal(403, "An API token cannot do this. Sign in with a wallet.");
    }
    return caller;
  }

  return async (request, response) => {
    if (cost > 1) charge(request, cost - 1);
    const signedIn = await admit(request);
    const caller = () => {
      if (signedIn) return signedIn;
      throw new Error(`no one signs in to call ${route.name}`);
    };
    const params = readParams(request.params);
    const param = (name: string) => String(params[name]);
    const query = readQuery(request.query);
    if (access === "admin") await rights.requireAdmin(caller(), param("organization"));

    let body: unknown;
    if (checkBody) {
      const bytes = await readBytes(request, response);
      charge(request, Math.floor(bytes.length / 1024));
      checkBody((body = parseBody(request, bytes, route.takesDocument ?? false)));
    }
    const reply = await route.handle({ param, query, body, caller, request, response } as Call);
    if (route.reply === undefined) response.status(204).end();
    else if (typeof route.reply !== "string") response.json(reply);
  };
}
