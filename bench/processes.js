import { readFileSync } from "node:fs";

const TICK_MS = 10;
const read = (pid, file) => readFileSync(`/proc/${pid}/${file}`, "utf8");

/** The most memory that a process has held at once. */
export const peakMb = (pid) => Number(/^VmHWM:\s*(\d+)/m.exec(read(pid, "status"))[1]) / 1024;

/** The CPU time of all of a process's threads so far. */
export function cpuMs(pid) {
  const [user, system] = read(pid, "stat").split(") ").at(-1).split(" ").slice(11, 13);
  return (Number(user) + Number(system)) * TICK_MS;
}

/** The id of the child of this process that was started last under a name. */
export function childNamed(name) {
  const children = read(process.pid, `task/${process.pid}/children`).trim().split(" ");
  return children.findLast((pid) => read(pid, "comm").trim() === name);
}
