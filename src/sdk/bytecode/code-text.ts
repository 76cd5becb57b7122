import { UsageError } from "../../errors.js";
import { memberAt } from "../../json.js";
import { quote } from "../../text/suggest.js";
import { MAX_CODE_BYTES } from "./inspect.js";

/** Where Hardhat, Foundry, solc and Vyper keep deployed code in their JSON. */
const ARTIFACT_PATHS = [
  ["deployedBytecode"],
  ["deployedBytecode", "object"],
  ["evm", "deployedBytecode", "object"],
  ["bytecode_runtime"],
];

/** Lower-case 0x hex, from hex as people paste it or from a build artifact. `name` is what errors call the text. */
export function parseCode(text: string, name: string): string {
  const given = text.trimStart().startsWith("{") ? codeOfArtifact(text, name) : text;
  const digits = given
    .replace(/\s/g, "")
    .replace(/^(["'])(.*)\1$/, "$2")
    .replace(/^0x/i, "");
  if (digits.includes("__")) {
    throw new UsageError(`${name} has a placeholder for a library. Link it, or inspect the deployed contract.`);
  }
  const stray = /[^0-9a-f]/iu.exec(digits);
  if (stray) throw new UsageError(`${name} is not hex: it has ${quote(stray[0])} after ${stray.index} digits.`);
  if (digits.length % 2 === 1) throw new UsageError(`${name} has an odd number of hex digits. Check that it is whole.`);
  if (digits.length > 2 * MAX_CODE_BYTES) throw new UsageError(`${name} is over the limit of ${MAX_CODE_BYTES} bytes.`);
  if (given.trim() === "") throw new UsageError(`${name} is empty. Write 0x for no code.`);
  return `0x${digits.toLowerCase()}`;
}

function codeOfArtifact(text: string, name: string): string {
  let artifact: unknown;
  try {
    artifact = JSON.parse(text);
  } catch {
    throw new UsageError(`${name} is neither hex nor valid JSON.`);
  }
  const code = ARTIFACT_PATHS.map((path) => memberAt(artifact, ...path)).find((value) => typeof value === "string");
  if (code === undefined) throw new UsageError(`${name} has no deployedBytecode. Give one contract's build artifact.`);
  return code;
}
