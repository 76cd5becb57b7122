import { localScheduler, type Scheduler } from "../judge/scheduler.js";
import type { Parts } from "./parts.js";

export async function chooseScheduler({ db, settings, log }: Parts): Promise<Scheduler> {
  if (db.dialect === "sqlite") return localScheduler(db, settings, log);
  const { queueScheduler } = await import("../judge/queue-scheduler.js");
  return queueScheduler(db, settings, log);
}
