import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Command } from "commander";
import { messageOf, UsageError } from "../../errors.js";
import type { Validator } from "../../sdk/validator.js";
import { quote, suggest } from "../../text/suggest.js";
import { print } from "../output.js";

export default function addInit(program: Command): void {
  program
    .command("init")
    .description("write a commented starter config for a validator")
    .argument("<validator>", "its name; `validators` lists them")
    .argument("[file]", "where to write it (default: <validator>.yaml); never overwritten")
    .option("--config <file>", "the settings file, for its plugins")
    .option("--json", "print JSON")
    .action(async (name: string, given: string | undefined, flags: { config?: string; json?: boolean }) => {
      const { loadOperatorValidators } = await import("../operator-validators.js");
      const validators = await loadOperatorValidators(flags);
      const validator = validators.get(name);
      if (!validator)
        throw new UsageError(`Unknown validator ${quote(name)}. ${suggest(name, [...validators.keys()])}`);
      const file = given ?? `${name}.yaml`;
      if (!/\.ya?ml$/i.test(file)) throw new UsageError("A starter is YAML. Name a file that ends in .yaml.");
      writeNew(file, `${(validator.starter ?? bareStarter(validator)).trim()}\n`);
      const next = `validator-oracle check ${/^[\w./-]+$/.test(file) ? file : `"${file}"`} --claimer <address>`;
      print(flags, { file }, `Wrote ${file}. Edit it, then try it:\n  ${next}`);
    });
}

/** For a plugin that brings no starter. */
function bareStarter({ name, description, options }: Validator): string {
  const names = Object.keys((options as { properties?: object }).properties ?? {});
  const lines = [description.replace(/^/gm, "# "), "organization: 0", `validator: ${name}`];
  return [...lines, "# options:", ...names.map((option) => `#   ${option}:`)].join("\n");
}

function writeNew(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: "wx" });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") throw new UsageError(`${file} exists already. Name another file.`);
    throw new UsageError(`Cannot write ${file}: ${messageOf(error)}`);
  }
}
