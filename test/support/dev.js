import { spawnCli } from "./cli.js";
import { until } from "./until.js";

/** Runs the real `dev` on free ports, and gives what it prints with `--json`. */
export async function startDev() {
  const run = spawnCli(["dev", "--json", "--port", "0", "--chain-port", "0", "--api-port", "0"]);
  const stop = () => run.stop("SIGTERM");
  try {
    await until("dev has started", () => run.ended || /^\{[^]*\}\n$/.test(run.stdout), 200_000);
    if (run.ended) throw new Error(`dev ended early:\n${run.stderr}`);
    return { ...JSON.parse(run.stdout), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
