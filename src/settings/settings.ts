import { apiSettings } from "./sections/api.js";
import { chainSettings } from "./sections/chain.js";
import { clusterSettings } from "./sections/cluster.js";
import { configSettings } from "./sections/configs.js";
import { functionsSettings } from "./sections/functions.js";
import { judgingSettings } from "./sections/judging.js";
import { keySettings } from "./sections/keys.js";
import { outboundSettings } from "./sections/outbound.js";
import { quorumSettings } from "./sections/quorum.js";
import { sendingSettings } from "./sections/sending.js";
import { serviceSettings } from "./sections/service.js";
import { validatorSettings } from "./sections/validators.js";
import type { Values } from "./setting.js";

/** Every setting, under the heading that the docs give it. */
export const SECTIONS = {
  Chain: chainSettings,
  Keys: keySettings,
  Service: serviceSettings,
  Configs: configSettings,
  Judging: { ...judgingSettings, ...outboundSettings },
  Validators: validatorSettings,
  Sending: sendingSettings,
  API: apiSettings,
  "Replicas and quorum": { ...clusterSettings, ...quorumSettings },
  Functions: functionsSettings,
};

type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

export type Settings = Values<Intersection<(typeof SECTIONS)[keyof typeof SECTIONS]>>;

/** `rpcUrl` gives ORACLE_RPC_URL. */
export function variableOf(name: string): string {
  return `ORACLE_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;
}
