import { sql as raw } from "kysely";
import type { Binding } from "../chain/kind.js";
import type { Database } from "./database.js";

/** The binding that each instance has now, the latest first. */
export function listBindings(
  { sql }: Database,
  { organization, configHash }: { organization?: string | undefined; configHash?: string | undefined },
  [blockNumber, logIndex]: [number, number],
  limit: number,
): Promise<Binding[]> {
  let bindings = sql.selectFrom("bindings").selectAll();
  if (organization !== undefined) bindings = bindings.where("organization", "=", organization);
  if (configHash !== undefined) bindings = bindings.where("configHash", "=", configHash);
  const replaced = raw`select 1 from bindings as later where later."validationId" = bindings."validationId"
    and (later."blockNumber", later."logIndex") > (bindings."blockNumber", bindings."logIndex")`;
  return bindings
    .where(raw<boolean>`("blockNumber", "logIndex") < (cast(${blockNumber} as bigint), cast(${logIndex} as bigint))`)
    .where(raw<boolean>`not exists (${replaced})`)
    .orderBy("blockNumber", "desc")
    .orderBy("logIndex", "desc")
    .limit(limit)
    .execute();
}

/** Whether an instance of the organization is, or ever was, bound to a config. */
export async function wasBound({ sql }: Database, organization: string, configHash: string): Promise<boolean> {
  const bound = sql.selectFrom("bindings").select("logIndex").where("configHash", "=", configHash);
  return (await bound.where("organization", "=", organization).limit(1).execute()).length > 0;
}
