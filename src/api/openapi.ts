import { VERSION } from "../version.js";
import { parametersOf } from "./dispatch.js";
import { PROBLEM } from "./replies.js";
import type { Access, Route } from "./route.js";
import { FLAG, listOf, object, type Schema, TEXT } from "./schemas.js";

const SECURITY: Record<Access, object[]> = {
  public: [],
  session: [{ session: [] }],
  "signed-in": [{ session: [] }, { apiToken: [] }],
  admin: [{ session: [] }, { apiToken: [] }],
  operator: [{}, { operatorToken: [] }],
};

const bearer = (description: string) => ({ type: "http", scheme: "bearer", description });
const json = (schema: Schema) => ({ "application/json": { schema } });

function operationOf(route: Route): object {
  const { name, summary, access, query = {}, body, reply, takesDocument } = route;
  const parameters = [
    ...Object.entries(parametersOf(route)).map(([name, schema]) => ({ name, in: "path", required: true, schema })),
    ...Object.entries(query).map(([name, schema]) => ({ name, in: "query", schema })),
  ];
  const document = takesDocument && { "application/yaml": { schema: TEXT } };
  const content = typeof reply === "string" ? { [reply]: { schema: TEXT } } : reply && json(reply);
  return {
    operationId: name,
    summary,
    security: SECURITY[access],
    parameters,
    requestBody: body && { required: true, content: { ...json(body), ...document } },
    responses: {
      ...(content ? { 200: { description: "Done.", content } } : { 204: { description: "Done." } }),
      default: { $ref: "#/components/responses/Problem" },
    },
  };
}

function probe(operationId: string, summary: string, responses: Record<number, [string, Schema]>): object {
  const entries = Object.entries(responses).map(([status, [description, schema]]) => [
    status,
    { description, content: json(schema) },
  ]);
  return { get: { operationId, summary, security: [], responses: Object.fromEntries(entries) as object } };
}

export function openApiOf(routes: Route[]): object {
  const readiness = object({ ready: FLAG, reasons: listOf(TEXT) });
  const paths: Record<string, object> = {
    "/health": probe("getHealth", "Whether the process is alive.", { 200: ["It is.", object({ alive: FLAG })] }),
    "/ready": probe("getReadiness", "Whether the node can do its job.", {
      200: ["It can.", readiness],
      503: ["It cannot.", readiness],
    }),
  };
  for (const route of routes) paths[route.path] = { ...paths[route.path], [route.method]: operationOf(route) };
  return {
    openapi: "3.1.0",
    info: { title: "validator-oracle", version: VERSION, license: { name: "MIT", identifier: "MIT" } },
    paths,
    components: {
      securitySchemes: {
        session: bearer("What POST /v1/session gives."),
        apiToken: bearer("An organization's API token."),
        operatorToken: bearer("ORACLE_OPERATOR_TOKEN, where it is set."),
      },
      responses: {
        Problem: {
          description: "A refusal, as RFC 9457 has it.",
          content: { "application/problem+json": { schema: PROBLEM } },
        },
      },
    },
  };
}
