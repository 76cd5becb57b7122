import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { findPrograms } from "./postgres-programs.js";
import { until } from "./until.js";

export const POSTGRES_PASSWORD = "pw-4c1f9e27b3";
/** PostgreSQL refuses to run as root, so root runs it as `nobody`. */
const ACCOUNT = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};

/** Below the ports that the system hands out, so that no other socket takes it during a restart. */
async function freePort() {
  for (;;) {
    const port = 20_000 + Math.floor(Math.random() * 12_000);
    const server = createServer().listen(port, "127.0.0.1");
    const free = await once(server, "listening").then(Boolean, () => false);
    if (free) return new Promise((resolve) => server.close(() => resolve(port)));
  }
}

/** Runs one statement on a connection of its own, and gives its rows. */
export async function queryPostgres(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

/**
 * A real PostgreSQL on a port of its own. `newDatabase()` gives the URL of an empty database. `restart()` takes
 * `{ crash, whileDown }`: a crash loses what was not flushed. Only with `fsync` does it wait for the disk.
 */
export async function startPostgres({ fsync = false, settings = {} } = {}) {
  const folder = fs.mkdtempSync(join(tmpdir(), "oracle-postgres-"));
  fs.writeFileSync(join(folder, "password"), POSTGRES_PASSWORD);
  const programs = await findPrograms(folder, ACCOUNT);
  const program = (name) => join(programs, name);
  if (ACCOUNT.uid) await promisify(execFile)("chown", ["-hR", `${ACCOUNT.uid}:${ACCOUNT.gid}`, folder]);
  const options = { ...ACCOUNT, cwd: folder, env: { LC_ALL: "C" } };
  const setUp = "-D data -U oracle --pwfile=password --auth=password --encoding=UTF8 --locale=C --no-sync";
  await promisify(execFile)(program("initdb"), setUp.split(" "), options);

  const port = await freePort();
  const urlOf = (name) => `postgres://oracle:${POSTGRES_PASSWORD}@127.0.0.1:${port}/${name}`;
  const all = { port, listen_addresses: "127.0.0.1", unix_socket_directories: "", fsync, ...settings };
  const flags = Object.entries(all).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  let server;
  let ended;
  let databases = 0;

  async function start() {
    let output = "";
    server = spawn(program("postgres"), ["-D", "data", ...flags], { ...options, stdio: ["ignore", "ignore", "pipe"] });
    server.stderr.on("data", (text) => (output += text));
    ended = once(server, "exit");
    await until("PostgreSQL has started", () => {
      if (server.exitCode !== null) throw new Error(`PostgreSQL ended: ${output}`);
      return output.includes("ready to accept connections");
    });
  }
  function end(signal) {
    server.kill(signal);
    return ended;
  }
  const abandon = () => server.kill("SIGQUIT");
  process.once("exit", abandon);
  await start();

  return {
    async newDatabase() {
      const name = `store_${++databases}`;
      await queryPostgres(urlOf("postgres"), `create database ${name}`);
      return urlOf(name);
    },
    async restart({ crash = false, whileDown } = {}) {
      await end(crash ? "SIGQUIT" : "SIGINT");
      try {
        await whileDown?.();
      } finally {
        await start();
      }
    },
    async stop() {
      process.off("exit", abandon);
      await end("SIGQUIT");
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
