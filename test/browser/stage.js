import { JsonRpcProvider, parseEther, Wallet } from "ethers";
import { createApi, createClient } from "#src/sdk/client/index.js";
import { startDev } from "../support/dev.js";
import { startBrowser } from "./browser.js";

const ERC20_BALANCE_OF = "0x70a08231";

/** What a test does behind the browser's back, as the sample organization's admin. */
export async function backstageOf(dev) {
  const provider = new JsonRpcProvider(dev.rpcUrl, dev.chainId, { staticNetwork: true, cacheTimeout: -1 });
  const admin = new Wallet(dev.env.ORG_PRIVATE_KEY, provider);
  const client = createClient({ runner: admin, oracle: dev.oracle });
  const api = createApi({ url: dev.url });
  await api.signIn(admin);

  return {
    provider,
    client,
    api,
    /** Registers a config of organization 0, and gives the id of a new challenge for it. */
    async offer(config, { secrets, ...terms } = {}) {
      const { configHash } = await api.registerConfig(JSON.stringify({ organization: 0, ...config }), secrets);
      const endTime = (await client.getTime()) + 7.5 * 86_400;
      const usual = { organization: 0, token: dev.token, reward: parseEther("2.5"), maxClaims: 5, endTime };
      return `${(await client.createChallenge({ ...usual, configHash, ...terms })).id}`;
    },
    /** Claims as one of the accounts that the dev chain signs for. */
    async claim(account, validationId, input) {
      return createClient({ runner: await provider.getSigner(account), oracle: dev.oracle }).claim({
        validationId,
        input,
      });
    },
    tokensOf: async (account) =>
      BigInt(await provider.call({ to: dev.token, data: ERC20_BALANCE_OF + account.slice(2).padStart(64, "0") })),
  };
}

/** `dev` and a browser for one test file. A test fails when one of its pages got into trouble. */
export function useStage() {
  const stage = {};
  beforeAll(async () => {
    stage.dev = await startDev();
    stage.browser = await startBrowser(stage.dev);
    Object.assign(stage, await backstageOf(stage.dev), { visit: stage.browser.visit });
  }, 300_000);
  afterEach(async () => expect(await stage.browser.clear()).toEqual([]));
  afterAll(async () => {
    stage.provider?.destroy();
    await Promise.all([stage.browser?.stop(), stage.dev?.stop()]);
  });
  return stage;
}
