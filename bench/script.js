import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

/** Runs a benchmark that is a program of its own, and gives what it prints as Markdown. */
export async function outputOf(file) {
  const { stdout } = await promisify(execFile)(process.execPath, [fileURLToPath(new URL(file, import.meta.url))]);
  return ["```", stdout.trimEnd(), "```"].join("\n");
}
