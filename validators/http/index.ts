import { defineValidator, describeExpect } from "../../src/sdk/index.js";
import { callOf, splitUrl } from "./call.js";
import { type HttpOptions, lintOptions, optionsSchema } from "./options.js";
import { judgeReply } from "./reply.js";

const hostOf = (url: string) => new URL(splitUrl(url).origin).hostname;

export default defineValidator<HttpOptions>({
  name: "http",
  description: "An API, asked about the claimer, gives the expected answer.",
  options: optionsSchema,
  unfilled: ["url", "method", "query", "headers", "body"],
  starter: `organization: 0 # your organization's id on chain
title: Run 100 km
validator: http
options:
  # {{claimer}} is the claimer's address, in lower case.
  url: https://api.example.com/runners/{{claimer}}
  # A key belongs in a secret, never in the config:
  # headers: { x-api-key: "{{secrets.API_KEY}}" }
  failOnStatus: [404] # statuses that mean "no"; any other that is not 2xx is an error
  expect: # all must hold
    - { path: data.km, gte: 100 }
`,
  lint: lintOptions,
  hosts: ({ url }) => [hostOf(url)],
  describe: ({ url, expect }) =>
    expect?.length ? `${hostOf(url)} says that ${describeExpect(expect)}` : `${hostOf(url)} accepts the claim`,
  judge: async (context) => judgeReply(context, await context.http(callOf(context))),
});
