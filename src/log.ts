import { type Logger, pino } from "pino";

export type Log = Logger;

/** JSON lines on standard output. Errors are logged by their message, which their makers keep free of secrets. */
export function createLog(level: string): Log {
  return pino(
    { level, base: undefined, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    pino.destination({ sync: false }),
  );
}
