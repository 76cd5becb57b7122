import type { OptionProblem } from "../../src/sdk/index.js";

export interface ScriptOptions {
  source: string;
  hosts?: string[];
  secrets?: string[];
  failOnStatus: number[];
}

export const optionsSchema = {
  type: "object",
  required: ["source"],
  additionalProperties: false,
  properties: {
    source: {
      type: "string",
      minLength: 1,
      maxLength: 100_000,
      description:
        "The body of an async function, in JavaScript or TypeScript, that returns pass(), fail(), true or false.",
    },
    hosts: {
      type: "array",
      maxItems: 16,
      items: { type: "string", maxLength: 253 },
      description: "The hosts that the script's secrets may go to. A script that has secrets can call no others.",
    },
    secrets: {
      type: "array",
      maxItems: 32,
      items: { type: "string", pattern: "^[A-Za-z_][A-Za-z0-9_]*$" },
      description: "The secrets that the script gets. By default, those that its source writes as secrets.NAME.",
    },
    failOnStatus: {
      type: "array",
      maxItems: 32,
      items: { type: "integer", minimum: 300, maximum: 499, not: { enum: [408, 429] } },
      default: [404],
      description: "The statuses, beside 2xx, that a fail may rest on. After any other, a fail becomes an error.",
    },
  },
};

export function secretNamesOf({ source, secrets }: ScriptOptions): string[] {
  // Not another object's `secrets`, nor a file in a URL. Three dots are a spread.
  const written = source.matchAll(/(?<![\w$/]|(?<!\.\.)\.)secrets\??\.([A-Za-z_]\w*)(?![\w(])/g);
  return [...new Set(secrets ?? Array.from(written, ([, name = ""]) => name))];
}

export function lintOptions({ source, hosts = [], secrets }: ScriptOptions): OptionProblem[] {
  const problems: OptionProblem[] = [];
  // Left as it is in a URL, it would ask the API about no one, and every claimer would fail.
  const [template, name] =
    /\{\{\s*(claimer|validationId|requestId|chainId|(?:input|secrets)\.\w+)\s*\}\}/.exec(source) ?? [];
  if (template) {
    problems.push({ path: ["source"], message: `${template} is not filled in a script. Use the variable ${name}.` });
  }
  if (!secrets && /\}\s*=\s*secrets\b|(?<![\w$.])secrets\[/.test(source)) {
    const message = "reads secrets in another way than as secrets.NAME. List their names in the option secrets.";
    problems.push({ path: ["source"], message });
  }
  for (const [index, host] of hosts.entries()) {
    if (
      URL.canParse(`https://${host}`) &&
      new URL(`https://${host}`).hostname === host.toLowerCase() &&
      !host.includes("*")
    )
      continue;
    const message = "must be a host such as api.example.com, with no scheme, port, path or wildcard.";
    problems.push({ path: ["hosts", index], message });
  }
  return problems;
}
