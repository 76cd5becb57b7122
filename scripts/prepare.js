// The build with its type declarations, which npm makes on an install and before it packs.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";

// The first `npx validator-oracle` in a clone runs this too, without a word, though all is built.
if (process.env.npm_command !== "exec" || !existsSync("dist/src/cli/main.js")) {
  await import("./build.js");
  const tsc = ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly", "--noCheck"];
  execFileSync(process.execPath, tsc, { stdio: "inherit" });
}
