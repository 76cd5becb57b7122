/** The router reserves gas for an answer of at least this length. */
const MAX_ERROR_BYTES = 256;

/** An error as it goes on chain: UTF-8, cut between two characters. */
export function errorAnswer(message: string): string {
  const bytes = Buffer.alloc(MAX_ERROR_BYTES);
  return `0x${bytes.toString("hex", 0, bytes.write(message))}`;
}

/** For an `error` whose judge broke down before it had anything to say. */
export const BROKE_DOWN = errorAnswer("the oracle could not run this request");
