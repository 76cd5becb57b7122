import { readdirSync } from "node:fs";
import type { Command } from "commander";

/** A file in functions/ is one subcommand. It imports what is heavy inside its action. */
interface SubcommandFile {
  default: (functions: Command) => void;
}

const folder = new URL("../functions/", import.meta.url);
const names = readdirSync(folder).filter((name) => name.endsWith(".js"));
const files = await Promise.all(names.map((name) => import(new URL(name, folder).href) as Promise<SubcommandFile>));

export default function addFunctions(program: Command): void {
  const functions = program.command("functions").description("work with Chainlink Functions sources and consumers");
  for (const file of files) file.default(functions);
}
