import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { posix } from "node:path";

const require = createRequire(import.meta.url);
const CACHE = ".cache/solc";
const SETTINGS = {
  viaIR: true,
  optimizer: { enabled: true, runs: 10_000 },
  evmVersion: "cancun",
};

/** Adds a file, and all that it imports, to a standard JSON `sources`. */
function gather(name, sources) {
  if (sources[name]) return sources;
  const content = readFileSync(existsSync(name) ? name : `node_modules/${name}`, "utf8");
  sources[name] = { content };
  for (const [, path] of content.matchAll(/^import\s[^;]*?"([^"]+)";/gm)) {
    gather(path.startsWith(".") ? posix.join(posix.dirname(name), path) : path, sources);
  }
  return sources;
}

/**
 * Compiles one file, named from the project's root, into `{ [contract]: { abi, bytecode, deployedBytecode } }`.
 * The output is cached by the hash of all that goes into it.
 */
export function compileSolidity(file) {
  const outputSelection = { [file]: { "*": ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"] } };
  const settings = { ...SETTINGS, outputSelection };
  const input = JSON.stringify({ language: "Solidity", sources: gather(file, {}), settings });
  const key = createHash("sha256").update(require("solc/package.json").version).update(input).digest("hex");
  const cached = `${CACHE}/${key}.json`;
  if (existsSync(cached)) return JSON.parse(readFileSync(cached, "utf8"));

  const output = JSON.parse(require("solc").compile(input));
  const errors = (output.errors ?? []).filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new Error(errors.map(({ formattedMessage }) => formattedMessage).join("\n"));

  const artifacts = Object.fromEntries(
    Object.entries(output.contracts?.[file] ?? {}).map(([name, { abi, evm }]) => [
      name,
      { abi, bytecode: `0x${evm.bytecode.object}`, deployedBytecode: `0x${evm.deployedBytecode.object}` },
    ]),
  );
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(`${cached}.${process.pid}`, JSON.stringify(artifacts));
  renameSync(`${cached}.${process.pid}`, cached);
  return artifacts;
}
