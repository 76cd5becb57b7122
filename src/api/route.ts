import type { Request, Response } from "express";
import type { TokenRow } from "../store/tokens.js";
import type { ApiContext } from "./context.js";
import type { Schema } from "./schemas.js";

/**
 * Who may call a route. `session`: a wallet that signed in. `signed-in`: that, or an API token. `admin`: either, of an
 * admin of the path's `{organization}`. `operator`: anyone, until the operator sets a token.
 */
export type Access = "public" | "session" | "signed-in" | "admin" | "operator";

/** A call that has passed the route's access and schemas. Hashes and addresses in its path and query are in lower case. */
export interface Call<Body = never, Query = never> {
  param: (name: string) => string;
  query: Query;
  body: Body;
  /** Who is signed in. Only for the access `session`, `signed-in` or `admin`. */
  caller: () => TokenRow;
  request: Request;
  response: Response;
}

/** One operation. Both its guards and its entry in the OpenAPI document are made from this. */
export interface Route {
  name: string;
  method: "get" | "post" | "put" | "delete";
  /** As OpenAPI writes it: `/v1/requests/{requestId}`. */
  path: string;
  summary: string;
  access: Access;
  /** The path's parameters, beyond those that `PATH_PARAMETERS` knows. */
  params?: Record<string, Schema>;
  query?: Record<string, Schema>;
  body?: Schema;
  /** 64 KB by default. */
  maxBodyBytes?: number;
  /** A body that is itself a config stands for `{ config: text }`. */
  takesDocument?: boolean;
  /** The schema of what `handle` gives, or the media type of what it writes. Without one the reply is a 204. */
  reply?: Schema | string;
  /** How many calls it counts as. Each KB of its body counts as one more. */
  cost?: number;
  handle(call: Call): unknown;
}

/** The default export of each file in routes/, which is found by itself. */
export type Routes = (context: ApiContext) => Route[];
