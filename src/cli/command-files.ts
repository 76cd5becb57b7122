import { readdirSync } from "node:fs";
import type { Command } from "commander";

/** A file that adds one command. It imports what is heavy inside its action, so that `--help` stays quick. */
interface CommandFile {
  default: (parent: Command) => void;
}

export function importCommandFiles(folder: URL): Promise<CommandFile[]> {
  const names = readdirSync(folder).filter((name) => name.endsWith(".js"));
  return Promise.all(names.map((name) => import(new URL(name, folder).href) as Promise<CommandFile>));
}
