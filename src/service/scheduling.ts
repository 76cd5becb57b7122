import { localScheduler, type Scheduler } from "../judge/scheduler.js";
import type { Parts } from "./parts.js";

export function chooseScheduler({ db, settings, log }: Parts): Promise<Scheduler> {
  return Promise.resolve(localScheduler(db, settings, log));
}
