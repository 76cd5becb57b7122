import { createRpc } from "#src/chain/rpc.js";
import { startChain } from "../support/chain.js";
import { startProvider } from "../support/provider.js";

/** One chain for a test file, and providers and clients that end with each test. */
export function useRig() {
  let endings = [];
  const rig = {
    /** Runs when the test ends. */
    later: (end) => endings.unshift(end),
    async provider(meddle, chain = rig.chain) {
      const provider = await startProvider(chain.url, meddle);
      rig.later(provider.stop);
      const count = (wanted) => provider.calls.filter(({ method }) => method === wanted).length;
      return { ...provider, count };
    },
    rpc(providers, options) {
      const rpc = createRpc({ urls: providers.map(({ url }) => url), timeoutMs: 60_000, ...options });
      rig.later(() => rpc.close());
      return rpc;
    },
    /** A client with one provider, which meddles with one method. */
    meddled: async (method, meddle, options) => rig.rpc([await rig.provider(only(method, meddle))], options),
  };
  beforeAll(async () => (rig.chain = await startChain()));
  afterAll(() => rig.chain.stop());
  afterEach(async () => {
    for (const end of endings) await end();
    endings = [];
  });
  return rig;
}

/** Meddles with one method: `reply` is what `startProvider` takes, or a function that gives it. */
export const only = (method, reply) => (call, forward) => {
  if (call.method === method) return typeof reply === "function" ? reply(call, forward) : reply;
};

export const refusal = (message, code = -32000, data = undefined) => ({ error: { code, message, data } });

/** What a promise is rejected with. */
export const failure = (promise) =>
  promise.then(
    (value) => Promise.reject(new Error(`expected a failure, got ${value}`)),
    (error) => error,
  );
