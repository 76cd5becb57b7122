import { runCli } from "./cli.js";

/** Runs commands against a platform. `keys` are wallets by variable, such as `{ ORG_PRIVATE_KEY: admin }`. */
export function cliOn(chain, platform, keys = {}, variables = {}) {
  const none = { CLAIMER_PRIVATE_KEY: "", OWNER_PRIVATE_KEY: "" };
  const given = Object.fromEntries(Object.entries(keys).map(([name, wallet]) => [name, wallet.privateKey]));
  const env = { ORACLE_RPC_URL: chain.url, ORACLE_ADDRESS: platform.address, ...none, ...given, ...variables };
  return (...args) => runCli(args.map(String), { env });
}

/** The text of a config that no test here has judged. */
export function configText(organization, input = []) {
  return JSON.stringify({ organization, validator: "http", input, options: { url: "https://api.example.com/" } });
}
