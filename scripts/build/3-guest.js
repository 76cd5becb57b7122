// Bundles the code that runs inside the sandbox, so that its packages are needed only to build.
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licensesOf } from "../licenses.js";

const BUNDLES = {
  runtime: { entryPoints: ["src/sandbox/guest/main.ts"], format: "iife" },
  ethers: { stdin: { contents: 'export * from "ethers";', resolveDir: "." }, format: "cjs" },
};

mkdirSync("dist/guest", { recursive: true });
for (const [name, options] of Object.entries(BUNDLES)) {
  const { outputFiles, metafile } = await build({
    ...options,
    bundle: true,
    platform: "browser",
    target: "es2023",
    // Names stay: sources and their logs see them.
    minifyWhitespace: true,
    banner: { js: '"use strict";' },
    legalComments: "none",
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  // A running worker may read the file at any moment.
  writeFileSync(`dist/guest/${name}.tmp`, outputFiles[0].text);
  renameSync(`dist/guest/${name}.tmp`, `dist/guest/${name}.js`);
  writeFileSync(`dist/guest/${name}.licenses.txt`, licensesOf(Object.keys(metafile.inputs)));
}
