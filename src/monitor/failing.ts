import type { Database } from "../store/database.js";
import { writeNote } from "../store/notes.js";

/** A loop's backoff makes this many failures in a row take some five seconds. */
const LASTING_FAILURES = 7;

/** Lets every replica's `/ready` know while a loop's passes keep failing, as they do when a remote signer is down. */
export function notingFailures(db: Database, role: string, pass: () => Promise<number>): () => Promise<number> {
  let failures = 0;
  let noted: boolean | undefined;

  async function note(failing: boolean): Promise<void> {
    if (failing !== noted) await writeNote(db, `failing:${role}`, failing);
    noted = failing;
  }

  return async () => {
    const sleepMs = await pass().catch(async (error: unknown) => {
      if (++failures >= LASTING_FAILURES) await note(true);
      throw error;
    });
    failures = 0;
    await note(false);
    return sleepMs;
  };
}
