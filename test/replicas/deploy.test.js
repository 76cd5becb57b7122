import { readFileSync } from "node:fs";
import { parse, parseAllDocuments } from "yaml";
import { loadSettings } from "#src/settings/load.js";
import { tempFile } from "../support/files.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const { oracle } = parse(read("deploy/compose.yaml")).services;
const [container] = parseAllDocuments(read("deploy/kubernetes.yaml"))[0].toJS().spec.template.spec.containers;
const ofImage = Object.fromEntries(
  [...read("Dockerfile").matchAll(/(ORACLE_\w+)=(\S+)/g)].map((match) => match.slice(1)),
);

test.each([
  ["Compose", oracle.environment],
  ["Kubernetes", Object.fromEntries(container.env.map(({ name, value }) => [name, value]))],
])("the %s example takes its store from the secret file, and not the image's SQLite file", (_name, env) => {
  const databaseUrl = "postgres://oracle:secret@postgres/oracle";
  const file = tempFile("settings.yaml", `databaseUrl: ${databaseUrl}\n`);
  expect(loadSettings({ file, env: { ...ofImage, ...env } })).toMatchObject({
    databaseUrl,
    privateKey: expect.stringMatching(/^file:\/run\/secrets\//),
    port: container.ports[0].containerPort,
  });
});
