import { Blob } from "./body.js";
import { Buffer } from "./buffer.js";
import { ask } from "./host.js";
import { nodeCrypto } from "./node-crypto.js";
import { atob, btoa } from "./text.js";

const ETHERS = /^npm:\/?ethers(@(latest|[\^~]?6(\.[\dx*]+){0,2}))?$/;
const evaluate = eval;
let ethers: object | undefined;

function loadEthers(): object {
  const module = { exports: {} };
  (evaluate(`(function (module) {${ask<string>("ethers")}\n})`) as (module: object) => void)(module);
  return module.exports;
}

export function moduleOf(name: string): object {
  if (name === "node:buffer") return { Buffer, Blob, atob, btoa };
  if (name === "node:crypto") return nodeCrypto;
  if (ETHERS.test(name)) return (ethers ??= loadEthers());
  throw new TypeError(`cannot import "${name}": a source may import only npm:ethers@6, node:buffer and node:crypto`);
}

/** The text of the module that an import gets. For an unknown name, it throws when it runs. */
export function moduleText(name: string): string {
  const head = `const members = __sandbox.moduleOf(${JSON.stringify(name)});`;
  if (!ETHERS.test(name) && name !== "node:buffer" && name !== "node:crypto") return head;
  const named = `export const { ${Object.keys(moduleOf(name)).join(", ")} } = members;`;
  return `${head} ${named} ${ETHERS.test(name) ? "" : "export default members;"}`;
}
