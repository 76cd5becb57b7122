import { keccak256 } from "ethers";
import { canonicalize } from "../../configs/canonical.js";
import { ConfigError, MAX_CONFIG_BYTES } from "../../configs/parse.js";
import { parseDocument } from "../../text/document.js";
import { readTextFile } from "../../text/file.js";
import { print } from "../output.js";
import type { NodeFlags } from "./flags.js";
import { readGivenSecrets } from "./given-secrets.js";
import { atEachNode } from "./nodes.js";

/** Each node validates the config, since only it knows its plugins. */
export async function register(file: string, flags: NodeFlags & { secrets?: string }): Promise<void> {
  const text = readTextFile(file, { maxBytes: MAX_CONFIG_BYTES });
  // A file that is no document, such as the secrets given in the wrong place, is refused before any of it is sent.
  const { value: document } = parseDocument(text, { name: file });
  if (typeof document !== "object" || document === null || !("validator" in document)) {
    const message = 'is not a config, which has "organization", "validator" and "options". `init` writes one.';
    throw new ConfigError(file, [{ line: 1, column: 1, field: "", message }]);
  }
  const secrets = flags.secrets === undefined ? [] : [...readGivenSecrets(flags.secrets)];

  const nodes = await atEachNode(flags, async (api) => {
    const checked = await api.validateConfig(text);
    if (!checked.valid) throw new ConfigError(file, checked.problems);
    // The hash goes on chain, and the file may hold other secrets, so the node's word is taken for neither.
    const canonical = canonicalize(document);
    if (checked.configHash !== keccak256(Buffer.from(canonical))) {
      throw new Error("The service gives this config another hash. Check that it runs the same release.");
    }
    const used = secrets.filter(([name]) => checked.secrets.includes(name) && canonical.includes(name));
    const { warnings } = await api.registerConfig(text, Object.fromEntries(used));
    const stored = used.map(([name]) => name);
    // A name that is misspelt in the file would otherwise leave an old value in use, unnoticed.
    const absent = flags.secrets === undefined ? [] : checked.secrets.filter((name) => !stored.includes(name));
    if (absent.length > 0) warnings.unshift(`${flags.secrets} has no value for ${absent.join(", ")}.`);
    return { ...checked, warnings, stored };
  });

  for (const { url, value } of nodes) {
    for (const warning of value.warnings) console.error(`Warning${nodes.length > 1 ? ` from ${url}` : ""}: ${warning}`);
  }
  const { configHash = "", description = "", stored = [] } = nodes[0]?.value ?? {};
  const lines = [
    `rule             ${description}`,
    `registered at    ${nodes.map(({ url }) => url).join(", ")}`,
    ...(stored.length > 0 ? [`secrets stored   ${stored.join(", ")}`] : []),
    `configHash       ${configHash}`,
    `validatorParams  ${configHash}`,
  ];
  print(flags, { configHash, validatorParams: configHash }, lines.join("\n"));
}
