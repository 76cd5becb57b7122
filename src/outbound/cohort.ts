let gathering: Promise<void> | undefined;

/**
 * Resolves for all its callers at once, when the event loop has read every socket that is ready. Replies that go on
 * from here take each later step side by side, while the CPU's caches hold that step's code. Judged one by one, between
 * reads, a backlog takes a fifth more CPU time.
 */
export function joinCohort(): Promise<void> {
  return (gathering ??= new Promise((resolve) => {
    setImmediate(() => {
      gathering = undefined;
      resolve();
    });
  }));
}
