import { join } from "node:path";
import { getAddress, hexlify, randomBytes } from "ethers";
import { parseConfig } from "#src/configs/parse.js";
import { loadValidators } from "#src/plugins/load.js";
import { startChain } from "./chain.js";
import { spawnCli } from "./cli.js";
import { tempFile, tempFolder } from "./files.js";
import { deployPlatform } from "./platform.js";
import { startProvider } from "./provider.js";
import { startServer } from "./server.js";
import { until } from "./until.js";

export const newAddress = () => getAddress(hexlify(randomBytes(20))).toLowerCase();
export const newAddresses = (count) => Array.from({ length: count }, newAddress);

/**
 * A real chain with our contracts (all of `deployPlatform` is on the world), a loopback API that answers with
 * `world.answer(call)`, and the real service in a process of its own. `stop` ends all that was started through it.
 */
export async function startWorld({ chainFlags, plugins, ...platformOptions } = {}) {
  const chain = await startChain(chainFlags);
  const stops = [chain.stop];
  const [platform, validators] = await Promise.all([deployPlatform(chain, platformOptions), loadValidators(plugins)]);
  const folders = { configs: tempFolder(), secrets: tempFolder(), data: tempFolder() };
  const world = { ...platform, chain, folders, services: [], answer: () => ({ json: { km: 120 } }) };
  world.api = await startServer((call) => world.answer(call));
  stops.push(world.api.stop);
  world.onStop = (stop) => stops.push(stop);

  /** Puts a config (YAML or an object) where the service finds it, and gives its hash. */
  world.addConfig = (config) => {
    const text = typeof config === "string" ? config : JSON.stringify(config);
    const { hash } = parseConfig(text, { name: "config.yaml", validators });
    tempFile(`${hash}.yaml`, text, folders.configs);
    return hash;
  };

  /** A config that passes when `api` says at least 100 km. */
  world.runningConfig = ({ organization = 0, api = world.api, ...options } = {}) => ({
    organization,
    validator: "http",
    options: { url: `${api.url}/runners/{{claimer}}`, expect: [{ path: "km", gte: 100 }], ...options },
  });

  /** Creates a challenge with a config, by default `runningConfig`, and gives its id. */
  world.offer = (config = world.runningConfig(), terms = {}) =>
    world.challenge(world.addConfig(config), { organization: config.organization ?? 0, ...terms });

  world.env = () => ({
    ORACLE_RPC_URL: chain.url,
    ORACLE_ADDRESS: platform.address,
    ORACLE_PRIVATE_KEY: platform.keys[0].privateKey,
    ORACLE_DATABASE_URL: join(folders.data, "oracle.db"),
    ORACLE_CONFIGS_DIR: folders.configs,
    ORACLE_SECRETS_DIR: folders.secrets,
    ORACLE_SECRETS_KEY: "ab".repeat(32),
    ORACLE_HOST: "127.0.0.1",
    ORACLE_PORT: "0",
    ORACLE_POLL_INTERVAL: "50ms",
    ORACLE_ALLOW_HOSTS: "127.0.0.1",
    ORACLE_PLUGINS: plugins?.join(),
  });

  /** Runs `start` without waiting for it. `logs()` gives its log lines, parsed. */
  world.spawn = (env = {}) => {
    const service = spawnCli(["start"], { env: { ...world.env(), ...env } });
    service.logs = () => service.stdout.split("\n").slice(0, -1).map(JSON.parse);
    stops.push(service.stop);
    world.services.push(service);
    return service;
  };

  /** Runs `start` until it serves. `get(path)` gives `{ status, text, json }`. */
  world.start = async (env, limitMs) => {
    const service = world.spawn(env);
    ({ url: service.url } = await until(
      "the service has started",
      () => {
        if (service.ended) throw new Error(`the service ended: ${service.stdout}${service.stderr}`);
        return service.logs().find(({ msg }) => msg === "started");
      },
      limitMs,
    ));
    service.get = async (path, init) => {
      const reply = await fetch(service.url + path, init);
      const text = await reply.text();
      return {
        status: reply.status,
        text,
        json: /json/.test(reply.headers.get("content-type")) ? JSON.parse(text) : undefined,
      };
    };
    return service;
  };

  /** A provider in front of the chain that misbehaves as `startProvider` describes. */
  world.provider = async (meddle) => {
    const provider = await startProvider(chain.url, meddle);
    stops.push(provider.stop);
    return provider;
  };

  /** Mines a block every `ms`, as a live chain does. Gives the function that stops it. */
  world.keepMining = (ms = 200) => {
    const timer = setInterval(() => chain.rpc("evm_mine").catch(() => {}), ms);
    stops.push(() => clearInterval(timer));
    return () => clearInterval(timer);
  };

  const withLogs = (waiting) =>
    waiting.catch((error) => {
      const tails = world.services.map(({ stdout, stderr }) => (stdout + stderr).slice(-3000));
      throw new Error([error.message, ...tails].join("\n"));
    });

  world.reaches = (id, claimer, state) =>
    withLogs(until(`the state is ${state}`, async () => (await platform.state(id, claimer)) === state));

  /** Waits for `count` payments, and gives who was paid, sorted. */
  world.payments = async (id, count) => {
    await withLogs(until(`${count} rewards are paid`, async () => (await platform.paid(id)).length >= count));
    return (await platform.paid(id)).sort();
  };

  world.stop = async () => {
    while (stops.length > 0) await stops.pop()();
  };
  return world;
}
