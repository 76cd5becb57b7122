import { setMaxListeners } from "node:events";

/** What an `AbortSignal` and an `Abort` have in common. */
export interface Abortable {
  readonly aborted: boolean;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** A controller and signal in one, for what is made or listened to once for each request. Node's own cost far more. */
export class Abort implements Abortable {
  aborted = false;
  readonly #listeners = new Set<() => void>();
  #signal: AbortSignal | undefined;

  addEventListener(_type: "abort", listener: () => void): void {
    this.#listeners.add(listener);
  }

  removeEventListener(_type: "abort", listener: () => void): void {
    this.#listeners.delete(listener);
  }

  abort(): void {
    if (this.aborted) return;
    this.aborted = true;
    for (const listener of this.#listeners) listener();
  }

  /** A real signal that follows this one. It is made when it is first asked for. */
  get signal(): AbortSignal {
    if (this.#signal) return this.#signal;
    const controller = new AbortController();
    // A listener for each call or attempt is no leak.
    setMaxListeners(0, controller.signal);
    if (this.aborted) controller.abort();
    else this.#listeners.add(() => controller.abort());
    return (this.#signal = controller.signal);
  }
}
