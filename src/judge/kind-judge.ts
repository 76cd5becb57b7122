import type { Abort } from "../abort.js";
import type { Verdict } from "../sdk/verdict.js";
import type { RequestToJudge } from "../store/verdicts.js";

export interface Attempt {
  /** Its evidence is plain JSON, as `sealVerdict` leaves it. */
  verdict: Verdict;
  /** What judged, for metrics and the API. */
  validator: string;
  /** The bytes that go on chain if this is the last attempt, where the kind has any. */
  answer?: string;
  /** The verdict rests on the request's block, so it is made again if a reorg moves the request to another. */
  readChain: boolean;
}

/** Judges the requests of one kind. */
export interface KindJudge {
  /** A verdict that follows from the request alone, and that overrides one made before a reorg. */
  refuse?(request: RequestToJudge): Attempt | undefined;
  /** A rejection counts as an `error` that is tried again. */
  attempt(request: RequestToJudge, stopping: Abort): Promise<Attempt>;
}
