import { STATUS_CODES } from "node:http";
import type { ErrorRequestHandler } from "express";
import { RpcError } from "../chain/types.js";
import { messageOf, UsageError } from "../errors.js";
import type { Log } from "../log.js";
import type { ApiProblem } from "../sdk/client/api-types.js";
import { NoSecretsKeyError } from "../secrets/keyring.js";
import { DocumentError } from "../text/problem.js";

/** Thrown by a route to answer with a problem. The message gives the cause and the fix. */
export class Refusal extends Error {
  override name = "Refusal";

  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

function refusalOf(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof DocumentError) return new Refusal(422, error.message);
  if (error instanceof NoSecretsKeyError) return new Refusal(501, error.message);
  if (error instanceof UsageError) return new Refusal(400, error.message);
  if (error instanceof URIError) return new Refusal(400, "The path has a % that is no escape. Write it as %25.");
  // Which provider failed is the operator's business.
  if (error instanceof RpcError) {
    return new Refusal(503, "The oracle cannot read the chain just now. Try again soon.", { "retry-after": "5" });
  }
  return undefined;
}

/** Answers every error as RFC 9457 describes. */
export function answerProblems(log: Log): ErrorRequestHandler {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express knows an error handler by its four parameters.
  return (error: unknown, request, response, _next) => {
    const known = refusalOf(error);
    const route = (request.route as { path?: string } | undefined)?.path;
    if (!known) log.error({ method: request.method, route, error: messageOf(error) }, "a call to the API failed");
    // A reply that is cut off must not look complete.
    if (response.headersSent) return void response.destroy();
    const { status, message, headers } =
      known ?? new Refusal(500, "The oracle failed. Try again, or tell its operator.");
    const problem: ApiProblem = {
      type: "about:blank",
      title: STATUS_CODES[status] ?? "Error",
      status,
      detail: message,
    };
    if (error instanceof DocumentError) problem.problems = error.problems;
    if (status === 401) response.set("www-authenticate", "Bearer");
    response.status(status).set(headers).type("application/problem+json").json(problem);
  };
}
