import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

const COMMAND = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

/** Starts the real command, with none of the caller's own ORACLE_ or ORG_ variables. */
export function spawnCli(args, { env = {}, cwd } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(ORACLE|ORG)_/.test(name));
  const child = spawn(process.execPath, [COMMAND, ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const run = { pid: child.pid, stdout: "", stderr: "", ended: false };
  child.stdout.setEncoding("utf8").on("data", (text) => (run.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (run.stderr += text));
  run.exit = new Promise((resolve) => child.once("close", resolve)).finally(() => (run.ended = true));
  run.signal = (signal) => child.kill(signal);
  run.stop = (signal = "SIGKILL") => {
    child.kill(signal);
    return run.exit;
  };
  return run;
}

/** Runs the command to its end. `json` is its standard output, parsed, when `--json` is among the arguments. */
export async function runCli(args, options) {
  const run = spawnCli(args, options);
  const code = await run.exit;
  const json = args.includes("--json") && run.stdout ? JSON.parse(run.stdout) : undefined;
  return { code, json, stdout: run.stdout, stderr: run.stderr, output: run.stdout + run.stderr };
}
