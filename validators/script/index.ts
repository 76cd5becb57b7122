import { defineValidator } from "../../src/sdk/index.js";
import { lintOptions, optionsSchema, type ScriptOptions, secretNamesOf } from "./options.js";
import { judgeByScript } from "./run.js";

export default defineValidator<ScriptOptions>({
  name: "script",
  description: "The organization's own JavaScript, run in a sandbox, says that the claimer passes.",
  options: optionsSchema,
  unfilled: ["source", "hosts", "secrets"],
  starter: `organization: 0 # your organization's id on chain
title: Run 100 km, from an account in use
validator: script
options:
  # The hosts that the secrets may go to, if the source reads any as secrets.NAME:
  # hosts: [api.example.com]
  # The body of an async function. It has claimer, input, secrets, chain and fetch.
  source: |
    if ((await chain.getTransactionCount(claimer)) === 0) return fail("the account has never been used");
    const reply = await fetch(\`https://api.example.com/runners/\${claimer}\`);
    if (reply.status === 404) return fail("not a runner");
    // A throw is an error, never a fail: the claimer may ask again.
    if (!reply.ok) throw new Error(\`the API answered \${reply.status}\`);
    const { km } = await reply.json();
    if (typeof km !== "number") throw new Error("the reply has no distance");
    return km >= 100 ? pass({ km }) : fail("has run less than 100 km", { km });
`,
  lint: lintOptions,
  hosts: ({ hosts = [] }) => hosts.map((host) => host.toLowerCase()),
  secrets: secretNamesOf,
  describe: ({ hosts = [] }) =>
    `the organization's script accepts the claim${hosts.length > 0 ? `, after asking ${hosts.join(" and ")}` : ""}`,
  judge: judgeByScript,
});
