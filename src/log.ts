import { type Logger, pino } from "pino";

export type Log = Logger;

/** Lines are gathered for this long, since under load a write for each costs more than making it. */
const GATHER_MS = 20;

function gatheringOutput() {
  const output = pino.destination({ sync: false });
  let lines: string[] = [];

  function take(): string {
    const text = lines.join("");
    lines = [];
    return text;
  }

  process.on("exit", () => {
    if (lines.length > 0) pino.destination({ sync: true }).write(take());
  });
  return {
    write(line: string): void {
      if (lines.push(line) === 1) setTimeout(() => output.write(take()), GATHER_MS);
    },
  };
}

/** JSON lines on standard output. Errors are logged by their message, which their makers keep free of secrets. */
export function createLog(level: string): Log {
  let stamp = { ms: 0, text: "" };
  function timestamp(): string {
    const ms = Date.now();
    if (ms !== stamp.ms) stamp = { ms, text: `,"time":"${new Date(ms).toISOString()}"` };
    return stamp.text;
  }
  return pino({ level, base: undefined, timestamp, formatters: { level: (level) => ({ level }) } }, gatheringOutput());
}
