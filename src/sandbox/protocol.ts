// A run is a series of turns. In each, a worker restores the run's memory, delivers what has arrived, lets the source
// compute until it waits, and hands the memory back. So a run that waits holds no thread, and a turn, which has no
// effect until it ends, can be stopped and played again.

/** The pages of an engine's memory that are not all zero. */
export interface Image {
  /** The whole memory's size in bytes. */
  size: number;
  offsets: number[];
  bytes: Uint8Array<ArrayBuffer>;
}

export interface Start {
  source: string;
  /** A Functions source returns bytes. A script has `chain`, `pass` and `fail`, and returns any value. */
  kind: "functions" | "script";
  globals: Record<string, unknown>;
}

/** Something that only the main thread can do for a source. It is the source's word, so nothing in it is trusted. */
export interface Errand {
  id: number;
  name: string;
  args: unknown[];
}

export interface Thrown {
  name: string;
  message: string;
}

export type Answer = { id: number; value: unknown } | { id: number; thrown: Thrown };

export interface Turn {
  from: { start: Start } | { image: Image };
  answers: Answer[];
  /** The time that the source sees: since its start, without its waits for a worker. */
  clockMs: number;
  logged: Logged;
}

export interface Logged {
  lines: number;
  characters: number;
}

/** `detail` is for the log, where Chainlink's wording of an error leaves the cause out. */
export type Ending = { value: unknown } | { error: string; detail?: string };

export interface Pause {
  image: Image;
  errands: Errand[];
  clockMs: number;
  /** When the source's next timer is due, by its clock. */
  wakeAtMs: number | undefined;
  logged: Logged;
}

/** `abandoned` are the errands whose answer the source no longer waits for. */
export type TurnEnd = ({ ending: Ending } | { pause: Pause }) & { abandoned?: number[] };

export type WorkerMessage = { ready: true } | { line: string } | { end: TurnEnd };

export interface WorkerLimits {
  memoryMb: number;
  resultBytes: number;
  bodyBytes: number;
  calls: number;
}

/** The words of Chainlink's simulator, which consumers may compare against. */
export const OUT_OF_TIME = "script runtime exceeded";
export const CRASHED = "syntax error, RAM exceeded, or other error";

/** What is kept of a run's log and error. A worker sends more, so that secrets are hidden before anything is cut. */
export const KEPT = { lines: 1000, characters: 65_536 };

export function thrownOf(error: unknown): Thrown {
  const { name = "Error", message = String(error) } = Object(error) as Partial<Thrown>;
  return { name, message };
}
