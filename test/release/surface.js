import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** In a process of its own, since jest cannot load modules at the same time as the commands do. */
export async function readSurface(service) {
  const { stdout } = await promisify(execFile)(process.execPath, ["test/release/print-surface.js", service.url]);
  return stdout.trim().split("\n");
}
