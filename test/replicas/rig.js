import { queryPostgres, startPostgres } from "../support/postgres.js";
import { until } from "../support/until.js";
import { startWorld } from "../support/world.js";

/** A world with PostgreSQL and one challenge. Its API keeps its answers back from `stall()` until `resume()`. */
export async function startCluster() {
  const [world, postgres] = await Promise.all([startWorld(), startPostgres()]);
  world.onStop(postgres.stop);
  const url = await postgres.newDatabase();
  const id = await world.offer(world.runningConfig({ timeoutMs: 60_000 }));
  const env = { ORACLE_DATABASE_URL: url, ORACLE_JUDGE_CONCURRENCY_PER_ORGANIZATION: "4" };
  let gate, resume;
  world.answer = async () => (await gate, { json: { km: 120 } });
  return Object.assign(world, {
    postgres,
    id,
    startReplica: () => world.start(env),
    query: (text) => queryPostgres(url, text),
    stall: () => void (gate = new Promise((resolve) => (resume = resolve))),
    resume: () => resume(),
    called: (count) => until(`the API has had ${count} calls`, () => world.api.calls.length >= count),
  });
}

export const logged = (replica, message) => replica.logs().filter(({ msg }) => msg.startsWith(message));
