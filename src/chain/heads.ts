import { decodeHead } from "./decode.js";
import type { Provider } from "./provider.js";
import { coolDownMs } from "./standing.js";
import type { Head } from "./types.js";

export interface HeadFeed {
  listen(listener: (head: Head) => void): () => void;
  readonly live: boolean;
  stop(): void;
}

/** Keeps a `newHeads` subscription on each WebSocket provider from the time that someone listens. */
export function createHeadFeed(providers: Provider[], verify: (provider: Provider) => Promise<void>): HeadFeed {
  const listeners = new Set<(head: Head) => void>();
  const subscribed = new Set<Provider>();
  let lastHash: string | undefined;

  function announce(result: unknown) {
    let head: Head;
    try {
      head = decodeHead(result);
    } catch {
      // An announcement only saves waiting for the next poll.
      return;
    }
    if (head.hash === lastHash) return;
    lastHash = head.hash;
    for (const listener of listeners) listener(head);
  }

  function follow(provider: Provider): () => void {
    let busy = false;
    let failures = 0;

    async function subscribe() {
      if (busy || listeners.size === 0 || subscribed.has(provider)) return;
      busy = true;
      try {
        await verify(provider);
        await provider.call("eth_subscribe", ["newHeads"]);
        subscribed.add(provider);
        failures = 0;
      } catch {
        failures++;
        subscribeLater();
      } finally {
        busy = false;
      }
    }
    let timer: NodeJS.Timeout | undefined;
    function subscribeLater() {
      clearTimeout(timer);
      timer = setTimeout(() => void subscribe(), coolDownMs(failures)).unref();
    }

    Object.assign(provider.events ?? {}, {
      onNotice: announce,
      onClose() {
        subscribed.delete(provider);
        subscribeLater();
      },
    });
    return () => void subscribe();
  }

  const starters = providers.filter((provider) => provider.events).map(follow);
  return {
    listen(listener) {
      listeners.add(listener);
      for (const start of starters) start();
      return () => void listeners.delete(listener);
    },
    get live() {
      return listeners.size > 0 && subscribed.size > 0;
    },
    stop: () => listeners.clear(),
  };
}
