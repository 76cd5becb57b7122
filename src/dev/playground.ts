import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Contract, HDNodeWallet, JsonRpcProvider, parseEther, Wallet } from "ethers";
import { type Deployment, deployContracts } from "../deploy/deploy.js";
import { sampleTokenAbi } from "../generated/abis.js";
import { sampleTokenBytecode } from "../generated/bytecodes.js";
import type { Log } from "../log.js";
import { createApi } from "../sdk/client/api.js";
import { createClient } from "../sdk/client/client.js";
import { createSender } from "../sdk/client/sender.js";
import { startService } from "../service/service.js";
import { loadSettings } from "../settings/load.js";
import { startAnvil } from "./anvil.js";
import { SAMPLE_API_KEY, startSampleApi } from "./sample-api.js";
import { sampleConfigs } from "./samples.js";

/** The accounts that every dev chain funds. Their keys are public, so they must never hold anything real. */
const TEST_PHRASE = `${"test ".repeat(11)}junk`;
const ROLES = ["owner", "signer", "admin", "claimer", "runner", "walker", "builder"] as const;
/** The settings that `dev` leaves to the environment. */
const INHERITED = [
  "ORACLE_PLUGINS",
  "ORACLE_CONFIGS_DIR",
  "ORACLE_SECRETS_DIR",
  "ORACLE_OTHER_CHAINS",
  "ORACLE_COMPILERS_DIR",
];

export interface Ports {
  service: number;
  chain: number;
  api: number;
}

/** A chain, the contracts, a sample organization with its API and challenges, and the real service. */
export interface Playground {
  url: string;
  rpcUrl: string;
  apiUrl: string;
  deployment: Deployment;
  token: string;
  wallets: Record<(typeof ROLES)[number], Wallet>;
  challenges: Record<keyof ReturnType<typeof sampleConfigs>, bigint>;
}

async function mintTokens(admin: Wallet): Promise<string> {
  const sender = createSender(admin);
  const token = (await sender.send("deploy the sample token", { data: sampleTokenBytecode })).contractAddress ?? "";
  const data = new Contract(token, sampleTokenAbi).interface.encodeFunctionData("mint", [
    admin.address,
    parseEther("1000000"),
  ]);
  await sender.send("mint sample tokens", { to: token, data });
  return token.toLowerCase();
}

/** Goes the way that any organization does: it registers each config with the service, then offers a reward for it. */
async function offerSamples(
  admin: Wallet,
  { url, apiUrl, token, deployment }: Omit<Playground, "wallets" | "challenges">,
) {
  const client = createClient({ runner: admin, oracle: deployment.oracle });
  const { organization } = await client.createOrganization("Sample Running Club");
  const api = createApi({ url });
  await api.signIn(admin);
  const endTime = (await client.getTime()) + 30 * 86_400;
  const terms = { organization, token, reward: parseEther("10"), maxClaims: 100, endTime };
  const challenges: Record<string, bigint> = {};
  for (const [name, text] of Object.entries(sampleConfigs(apiUrl))) {
    const { configHash } = await api.registerConfig(text, name === "run" ? { API_KEY: SAMPLE_API_KEY } : {});
    challenges[name] = (await client.createChallenge({ ...terms, configHash })).id;
  }
  return challenges as Playground["challenges"];
}

/** Everything listens on loopback only, and nothing outlives the process. */
export async function openPlayground(
  ports: Ports,
  log: Log,
  onStop: (stop: () => unknown) => void,
): Promise<Playground> {
  const folder = mkdtempSync(join(tmpdir(), "validator-oracle-dev-"));
  onStop(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  const anvil = await startAnvil({ port: ports.chain });
  onStop(() => anvil.stop());
  const provider = new JsonRpcProvider(anvil.url, 31_337, { staticNetwork: true, batchMaxCount: 1, cacheTimeout: -1 });
  onStop(() => provider.destroy());
  const root = HDNodeWallet.fromPhrase(TEST_PHRASE, undefined, "m/44'/60'/0'/0");
  const accounts = ROLES.map((role, at) => [role, new Wallet(root.deriveChild(at).privateKey, provider)]);
  const wallets = Object.fromEntries(accounts) as Playground["wallets"];

  const api = await startSampleApi(ports.api, new Map([[wallets.walker.address.toLowerCase(), 42]]));
  onStop(api.stop);
  const deployment = await deployContracts({ wallet: wallets.owner, signers: [wallets.signer.address] });
  const token = await mintTokens(wallets.admin);

  const env = {
    ...Object.fromEntries(INHERITED.map((name) => [name, process.env[name]])),
    ORACLE_RPC_URL: anvil.url.replace("http", "ws"),
    ORACLE_ADDRESS: deployment.oracle,
    ORACLE_FUNCTIONS_ROUTER: deployment.functionsRouter,
    ORACLE_PRIVATE_KEY: wallets.signer.privateKey,
    ORACLE_DATABASE_URL: join(folder, "oracle.db"),
    ORACLE_SECRETS_KEY: randomBytes(32).toString("hex"),
    ORACLE_HOST: "127.0.0.1",
    ORACLE_PORT: `${ports.service}`,
    ORACLE_ALLOW_HOSTS: `127.0.0.1,localhost,${process.env.ORACLE_ALLOW_HOSTS ?? ""}`,
    ORACLE_RETRY_FOR: "30s",
  };
  const labelled = { Admin: wallets.admin, Claimer: wallets.claimer, "Claimer with 42 km": wallets.walker };
  const devWallet = {
    rpcUrl: anvil.url,
    accounts: Object.entries(labelled).map(([label, { privateKey }]) => ({ label, privateKey })),
  };
  const service = await startService({ settings: loadSettings({ env }), log, devWallet });
  onStop(() => service.stop());
  const running = { url: service.url, rpcUrl: anvil.url, apiUrl: api.url, deployment, token };
  return { ...running, wallets, challenges: await offerSamples(wallets.admin, running) };
}
