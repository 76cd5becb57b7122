export interface Timing {
  waitBlocks: number;
  waitSeconds?: number;
  withinSeconds?: number;
  commitBy?: string;
  deadline?: string;
}

export interface Moment {
  number: number;
  timestamp: number;
}

const TIME = /^(\d{4}-\d\d-\d\d)[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

/** Seconds since 1970, or NaN. A time without a zone is refused: nodes in two countries would read it differently. */
export function parseTime(text: string): number {
  const day = TIME.exec(text)?.[1];
  // Date.parse takes the 30th of February for a day in March.
  if (!day || new Date(day).toJSON()?.slice(0, 10) !== day) return NaN;
  return Date.parse(text.replace(" ", "T")) / 1000;
}

/** Why a reveal is not in time, or undefined when it is. Every limit includes its last second or block. */
export function untimely(timing: Timing, committed: Moment, revealed: Moment): string | undefined {
  const { waitBlocks, waitSeconds = 0, withinSeconds = Infinity, commitBy, deadline } = timing;
  const blocks = revealed.number - committed.number;
  const seconds = revealed.timestamp - committed.timestamp;
  if (commitBy && committed.timestamp > parseTime(commitBy)) return `committed too late: after ${commitBy}`;
  if (deadline && revealed.timestamp > parseTime(deadline)) return `revealed too late: after ${deadline}`;
  if (seconds > withinSeconds) return `revealed too late: ${seconds} s after committing, of at most ${withinSeconds}`;
  if (blocks < waitBlocks) return `revealed too early: ${blocks} of ${waitBlocks} blocks after committing`;
  if (seconds < waitSeconds) return `revealed too early: ${seconds} of ${waitSeconds} s after committing`;
  return undefined;
}

export function describeTiming({ waitBlocks, waitSeconds, withinSeconds, deadline }: Timing): string {
  const limits = [
    waitBlocks > 1 && `at least ${waitBlocks} blocks later`,
    waitSeconds && `at least ${waitSeconds} seconds later`,
    withinSeconds && `within ${withinSeconds} seconds`,
    deadline && `by ${deadline}`,
  ].filter(Boolean);
  return limits.length > 0 ? limits.join(" and ") : "in a later block";
}
