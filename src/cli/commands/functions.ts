import type { Command } from "commander";
import { importCommandFiles } from "../command-files.js";

const files = await importCommandFiles(new URL("../functions/", import.meta.url));

export default function addFunctions(program: Command): void {
  const functions = program.command("functions").description("work with Chainlink Functions sources and consumers");
  for (const file of files) file.default(functions);
}
