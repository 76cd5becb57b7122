import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { UsageError } from "../errors.js";

export interface Anvil {
  url: string;
  stop(): Promise<void>;
}

/** The npm wrapper exits 0 on failure and leaves orphans, so the platform's binary is run directly. */
function findBinary(): string {
  const name = `@foundry-rs/anvil-${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  try {
    const folder = dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
    return join(folder, "bin", process.platform === "win32" ? "anvil.exe" : "anvil");
  } catch {
    throw new UsageError(`The dev chain (${name}) is not installed. Install again without --omit=optional.`);
  }
}

/** Starts a chain on a loopback port; port 0 takes a free one. It ends with this process at the latest. */
export function startAnvil({ port, flags = [] }: { port: number; flags?: string[] }): Promise<Anvil> {
  const child = spawn(findBinary(), ["--host", "127.0.0.1", "--port", `${port}`, ...flags], { stdio: "pipe" });
  const kill = () => void child.kill("SIGKILL");
  process.once("exit", kill);
  const ended = new Promise<void>((resolve) => child.once("close", () => resolve()));
  void ended.then(() => process.off("exit", kill));

  return new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk: Buffer) => {
      output += chunk.toString();
      const [, address] = /Listening on (\S+)\s/.exec(output) ?? [];
      if (address === undefined) return;
      for (const stream of [child.stdout, child.stderr]) stream.off("data", read).resume();
      resolve({
        url: `http://${address}`,
        stop() {
          kill();
          return ended;
        },
      });
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.once("error", reject);
    void ended.then(() => reject(new UsageError(`The dev chain did not start: ${output.trim().slice(-300)}`)));
  });
}
