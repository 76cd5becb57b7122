import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { startDev } from "./support/dev.js";
import { tempFolder } from "./support/files.js";

const COMMAND = fileURLToPath(new URL("../dist/src/cli/main.js", import.meta.url));
/** The page's `npx validator-oracle` is this build, in whatever folder it is run. */
const NPX = 'npx() { [ "$1" = validator-oracle ] && "$NODE" "$COMMAND" "${@:2}"; }';

/** Each `sh` block, with the lines of the `text` block that follows it. */
function stepsOf(page) {
  const blocks = page.matchAll(/```sh\n([^]*?)```\n(?:\n```text\n([^]*?)```)?/g);
  return Array.from(blocks, ([, commands, output = ""]) => ({ commands, lines: output.split("\n").filter(Boolean) }));
}

let dev;
afterAll(() => dev?.stop());

test("the tutorial's commands lead to a paid claim, and print what it shows", async () => {
  const [start, ...steps] = stepsOf(readFileSync(new URL("../docs/tutorial.md", import.meta.url), "utf8"));
  expect(start.commands).toBe("npx validator-oracle dev\n");
  dev = await startDev();

  // One shell runs them all, as a reader's terminal does.
  const script = ["exec 2>&1", NPX, ...steps.map(({ commands }) => `${commands}printf '\\0%s\\0' $?`)].join("\n");
  const env = { PATH: process.env.PATH, NODE: process.execPath, COMMAND, ...dev.env };
  const shell = spawn("bash", ["-c", script], { cwd: tempFolder(), env, stdio: ["ignore", "pipe", "inherit"] });
  const printed = (await text(shell.stdout)).split("\0");

  for (const [at, { commands, lines }] of steps.entries()) {
    const [output, code] = printed.slice(2 * at);
    // `check` exits 1 for a claim that would fail.
    expect({ commands, output, code }).toEqual({ commands, output, code: lines[0]?.startsWith("fail") ? "1" : "0" });
    for (const line of lines) expect(output).toContain(line);
  }
  const { items } = await (await fetch(`${dev.url}/v1/requests?limit=1`)).json();
  expect(items).toMatchObject([{ validationId: "3", claimer: dev.accounts.claimer, outcome: "pass", paid: true }]);
}, 300_000);
