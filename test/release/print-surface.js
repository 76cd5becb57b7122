// Prints one line for each thing that a program may rely on. Its argument is the URL of a running service.
import { readdirSync } from "node:fs";
import { Command } from "commander";
import { Interface, JsonRpcProvider, ZeroAddress } from "ethers";
import * as abis from "#src/generated/abis.js";
import { loadValidators } from "#src/plugins/load.js";
import * as client from "#src/sdk/client/index.js";
import * as sdk from "#src/sdk/index.js";
import * as testing from "#src/sdk/testing.js";
import { SECTIONS, variableOf } from "#src/settings/settings.js";

const CONTRACTS = ["validatorOracle", "challengeManager", "organizationManager", "commitments", "functionsRouter"];

function exported() {
  const provider = new JsonRpcProvider("http://127.0.0.1", 31_337, { staticNetwork: true });
  const parts = {
    "export .": sdk,
    "export ./testing": testing,
    "export ./client": client,
    "client method": client.createClient({ runner: provider, oracle: ZeroAddress }),
    "api method": client.createApi({ url: "http://127.0.0.1" }),
  };
  provider.destroy();
  return Object.entries(parts).flatMap(([part, members]) => Object.keys(members).map((name) => `${part} ${name}`));
}

async function commands() {
  const program = new Command("command");
  for (const file of readdirSync("dist/src/cli/commands").filter((name) => name.endsWith(".js"))) {
    await (await import(`#src/cli/commands/${file}`)).default(program);
  }
  const within = (command, path) => [
    path,
    ...command.options.map(({ long }) => `${path} ${long}`),
    ...command.commands.flatMap((inner) => within(inner, `${path} ${inner.name()}`)),
  ];
  return within(program, "command");
}

/** The path of every property that a JSON Schema names. */
function properties(schema, path) {
  if (typeof schema !== "object" || schema === null) return [];
  const named = Object.entries(schema.properties ?? {}).flatMap(([name, inner]) => [
    `${path}.${name}`,
    ...properties(inner, `${path}.${name}`),
  ]);
  const alternatives = [schema.items, schema.anyOf, schema.oneOf, schema.allOf, schema.then, schema.else].flat();
  return [...named, ...alternatives.flatMap((inner) => properties(inner, path))];
}

function route(name, { parameters = [], requestBody, responses }) {
  const json = (message) => message?.content?.["application/json"]?.schema;
  const given = parameters.map((parameter) => `${name} ${parameter.in}.${parameter.name}`);
  return [
    name,
    ...given,
    ...properties(json(requestBody), `${name} body`),
    ...properties(json(responses[200]), `${name} reply`),
  ];
}

const { paths } = await (await fetch(`${process.argv[2]}/openapi.json`)).json();
const metrics = (await (await fetch(`${process.argv[2]}/metrics`)).text()).matchAll(/^# TYPE (oracle_.*)$/gm);
const lines = [
  ...exported(),
  ...(await commands()),
  ...Object.values(SECTIONS).flatMap((section) => Object.keys(section).map((name) => `setting ${variableOf(name)}`)),
  ...Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, operation]) => route(`route ${method} ${path}`, operation)),
  ),
  ...Array.from(metrics, ([, metric]) => `metric ${metric}`),
  ...[...(await loadValidators()).values()].flatMap(({ name, options }) => [
    `validator ${name}`,
    ...properties(options, `option ${name}`),
  ]),
  ...CONTRACTS.flatMap((name) =>
    new Interface(abis[`${name}Abi`]).format(true).map((fragment) => `abi ${name} ${fragment}`),
  ),
];
console.log([...new Set(lines)].sort().join("\n"));
