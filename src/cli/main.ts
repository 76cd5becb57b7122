#!/usr/bin/env node
import { readdirSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { UsageError } from "../errors.js";
import { VERSION } from "../version.js";
import { EXIT, printJson } from "./output.js";

/** A file in commands/. It imports what is heavy inside its action, so that `--help` stays quick. */
interface CommandFile {
  default: (program: Command) => void;
}

const program = new Command("validator-oracle")
  .description("Judges claims off chain by an organization's rule, and submits signed results.")
  .version(VERSION)
  .showHelpAfterError("Add --help to see how the command is used.")
  .exitOverride();

const folder = new URL("commands/", import.meta.url);
const names = readdirSync(folder).filter((name) => name.endsWith(".js"));
const files = await Promise.all(names.map((name) => import(new URL(name, folder).href) as Promise<CommandFile>));
for (const file of files) file.default(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

function report(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  const known = error instanceof UsageError || error instanceof CommanderError;
  const message = error instanceof Error ? error.message : String(error);
  if (process.argv.includes("--json")) printJson({ error: message });
  // Commander has printed its own message.
  if (!(error instanceof CommanderError)) console.error(message);
  return known ? EXIT.usage : EXIT.error;
}
