#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { messageOf, UsageError } from "../errors.js";
import { VERSION } from "../version.js";
import { importCommandFiles } from "./command-files.js";
import { EXIT, printJson } from "./output.js";

const program = new Command("validator-oracle")
  .description("Judges claims off chain by an organization's rule, and submits signed results.")
  .version(VERSION)
  .showHelpAfterError("Add --help to see how the command is used.")
  .exitOverride();

for (const file of await importCommandFiles(new URL("commands/", import.meta.url))) file.default(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

function report(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  const known = error instanceof UsageError || error instanceof CommanderError;
  const message = messageOf(error);
  if (process.argv.includes("--json")) printJson({ error: message });
  // Commander has printed its own message.
  if (!(error instanceof CommanderError)) console.error(message);
  return known ? EXIT.usage : EXIT.error;
}
