// Strips the types, file by file. `npm run typecheck` checks them.
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

const FOLDERS = ["src", "validators"].filter((folder) => existsSync(folder));

// Commands and validators are found by listing their folders, so the output of a deleted source must go too.
for (const folder of FOLDERS.filter((name) => existsSync(`dist/${name}`))) {
  for (const file of readdirSync(`dist/${folder}`, { recursive: true })) {
    const source = /^(.*)\.(js|js\.map|d\.ts)$/.exec(file)?.[1];
    if (source && !existsSync(`${folder}/${source}.ts`)) rmSync(`dist/${folder}/${file}`);
  }
}

await build({
  entryPoints: FOLDERS.map((folder) => `${folder}/**/*.ts`),
  outdir: "dist",
  outbase: ".",
  format: "esm",
  platform: "node",
  target: "node20",
  sourcemap: "external",
  logLevel: "warning",
});
chmodSync("dist/src/cli/main.js", 0o755);
