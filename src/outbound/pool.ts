import type { Connection } from "./connection.js";
import type { Deadline } from "./deadline.js";

/** The connections to one origin. A call holds one from start to end, so their number limits the calls at once. */
export interface Pool {
  /** Waits its turn, first come first served, until the deadline. */
  take(deadline: Deadline): Promise<Connection>;
  giveBack(connection: Connection): void;
  isIdle(): boolean;
  close(): Promise<void>;
}

export function createPool(size: number, open: () => Connection): Pool {
  const all: Connection[] = [];
  const idle: Connection[] = [];
  const waiting = new Set<(connection: Connection) => void>();

  return {
    take(deadline) {
      if (idle.length === 0 && all.length < size) {
        const opened = open();
        all.push(opened);
        idle.push(opened);
      }
      // The one used last is the likeliest to be still open.
      const connection = idle.pop();
      if (connection) return Promise.resolve(connection);
      return new Promise((resolve, reject) => {
        waiting.add(resolve);
        deadline.onPassed((reason) => {
          waiting.delete(resolve);
          reject(reason);
        });
      });
    },
    giveBack(connection) {
      const [next] = waiting;
      if (!next) return void idle.push(connection);
      waiting.delete(next);
      next(connection);
    },
    isIdle: () => idle.length === all.length,
    async close() {
      await Promise.all(all.map((connection) => connection.close()));
    },
  };
}
