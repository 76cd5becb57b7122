import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import pg from "pg";
import type { Log } from "../../log.js";
import { type Running, startLoop } from "../../loop.js";
import type { Topic } from "../database.js";
import { causeOf } from "./failures.js";
import { clientConfig } from "./pool.js";
import type { Server } from "./url.js";

/** `roles`: a role has been given up. */
type AnyTopic = Topic | "roles";

export interface Wakes extends Running {
  wake: (topic: AnyTopic) => void;
  onWake: (topic: AnyTopic, listener: () => void) => () => void;
}

const CHANNEL = "validator_oracle";
const ANSWER_MS = 5000;
/** A connection that only listens would never find out that it is dead. */
const PING_EVERY_MS = 5000;

/**
 * Wakes this process at once, and the others through NOTIFY. That is sent after the commit and not inside it, where it
 * would make all commits take turns. A wake that dies with its process costs only time: every stage also polls.
 */
export function startWakes(server: Server, log: Log): Wakes {
  const self = randomUUID();
  const topics = new EventEmitter().setMaxListeners(0);
  const unsent = new Set<AnyTopic>();
  let client: pg.Client | undefined;

  function hangUp(): void {
    client?.connection.stream.destroy();
    client = undefined;
  }

  async function listen(): Promise<pg.Client> {
    const opened = (client = new pg.Client({ ...clientConfig(server, ANSWER_MS), query_timeout: ANSWER_MS }));
    opened.on("error", () => loop.wake());
    opened.on("notification", ({ payload = "" }) => {
      const [sender, ...woken] = payload.split(" ");
      if (sender !== self) for (const topic of woken) topics.emit(topic);
    });
    await opened.connect();
    await opened.query(`set synchronous_commit = off; listen ${CHANNEL}`);
    // Anything may have happened while no one listened.
    for (const topic of topics.eventNames()) topics.emit(topic);
    return opened;
  }

  async function send(over: pg.Client): Promise<void> {
    const woken = [...unsent];
    unsent.clear();
    try {
      if (woken.length === 0) await over.query("select 1");
      else await over.query("select pg_notify($1, $2)", [CHANNEL, [self, ...woken].join(" ")]);
    } catch (error) {
      for (const topic of woken) unsent.add(topic);
      throw error;
    }
  }

  const loop = startLoop("listening to other replicas", log, async () => {
    try {
      await send(client ?? (await listen()));
      return PING_EVERY_MS;
    } catch (error) {
      hangUp();
      throw new Error(causeOf(error), { cause: error });
    }
  });

  return {
    wake(topic) {
      topics.emit(topic);
      unsent.add(topic);
      loop.wake();
    },
    onWake(topic, listener) {
      topics.on(topic, listener);
      return () => void topics.off(topic, listener);
    },
    async stop() {
      await loop.stop();
      if (client) await send(client).then(() => client?.end(), hangUp);
    },
  };
}
