import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const solc = require("solc");

/** The installed compiler's file, and its release with the commit. */
export const SOLJSON = require.resolve("solc/soljson.js");
export const RELEASE = solc.version().replace(".Emscripten.clang", "");

/** Standard JSON input for `{ [path]: text }`. */
export function standardJson(files, settings = {}) {
  const sources = Object.fromEntries(Object.entries(files).map(([path, content]) => [path, { content }]));
  return { language: "Solidity", sources, settings };
}

/** Compiles as a user's own tools would, into `{ [contract]: { abi, metadata, creation, runtime } }`. */
export function build(files, settings = {}) {
  const outputSelection = { "*": { "*": ["abi", "metadata", "evm.bytecode.object", "evm.deployedBytecode.object"] } };
  const output = JSON.parse(solc.compile(JSON.stringify(standardJson(files, { ...settings, outputSelection }))));
  const failure = output.errors?.find(({ severity }) => severity === "error");
  if (failure) throw new Error(failure.formattedMessage);
  return Object.fromEntries(
    Object.values(output.contracts)
      .flatMap((contracts) => Object.entries(contracts))
      .map(([name, { abi, metadata, evm }]) => [
        name,
        { abi, metadata, creation: `0x${evm.bytecode.object}`, runtime: `0x${evm.deployedBytecode.object}` },
      ]),
  );
}
