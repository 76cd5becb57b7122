/** A mistake that the user can mend. Its message names the cause and the fix, and is shown without a stack. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
