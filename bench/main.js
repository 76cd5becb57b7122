import { parseArgs } from "node:util";
import { machine } from "./report.js";

const SIZED = ["single", "backlog", "scale", "blocks", "peers"];
/** The others have one size, so a quick run takes them only by name. */
const PARTS = [...SIZED, "sandbox", "replicas"];
const FULL = {
  ...{ bareTurns: 200, singles: 25, backlog: 3000, rounds: 3, settledRows: 1_000_000 },
  ...{ idleBlocks: 24, busyBlocks: 120, peerBacklog: 1000, peerSingles: 9 },
};
const QUICK = {
  ...{ bareTurns: 20, singles: 5, backlog: 200, rounds: 1, settledRows: 10_000 },
  ...{ idleBlocks: 4, busyBlocks: 8, peerBacklog: 100, peerSingles: 2 },
};

function refuse(problem) {
  console.error(`${problem}\nUsage: npm run bench -- [--quick] [${PARTS.join(" | ")}]…`);
  process.exit(2);
}

const { values, positionals } = parseArgs({ options: { quick: { type: "boolean" } }, strict: false });
for (const flag of Object.keys(values)) if (flag !== "quick") refuse(`There is no option "${flag}".`);
for (const name of positionals) if (!PARTS.includes(name)) refuse(`There is no part "${name}".`);
if (process.platform !== "linux") refuse("The benchmark reads memory and CPU time from /proc, so it needs Linux.");

console.log(machine());
if (values.quick) console.log("\nA quick run: it shows that the benchmark works, and its figures mean little.");
const all = values.quick ? SIZED : PARTS;
for (const name of positionals.length > 0 ? positionals : all) {
  const startedMs = performance.now();
  const { title, measure } = await import(`./parts/${name}.js`);
  console.log(`\n### ${title}\n`);
  try {
    console.log(await measure(values.quick ? QUICK : FULL));
  } catch (error) {
    console.log("Not measured.");
    console.error(error);
    process.exitCode = 1;
  }
  console.error(`(${name} took ${Math.round((performance.now() - startedMs) / 1000)} s)`);
}
