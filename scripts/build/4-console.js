// Bundles web/ into dist/web, so that the console needs no package at run time and loads nothing from elsewhere.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { licensesOf } from "../licenses.js";

const STAMP = ".cache/console.json";
const ALWAYS_READ = ["package-lock.json", "scripts/build/4-console.js", "web/index.html", "web/tsconfig.json"];

function hashOf(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(existsSync(file) ? readFileSync(file) : "");
  return hash.digest("hex");
}

function isCurrent() {
  try {
    const { sources, hash } = JSON.parse(readFileSync(STAMP, "utf8"));
    return existsSync("dist/web/index.html") && hashOf(sources) === hash;
  } catch {
    return false;
  }
}

async function bundle() {
  const { outputFiles, metafile } = await build({
    entryPoints: ["web/main.tsx", "web/icon.svg"],
    outdir: "dist/web/assets",
    publicPath: "/assets",
    entryNames: "[name]-[hash]",
    loader: { ".woff2": "file", ".svg": "copy" },
    define: { "process.env.NODE_ENV": '"production"' },
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    minify: true,
    legalComments: "none",
    metafile: true,
    write: false,
    logLevel: "warning",
  });

  rmSync("dist/web", { recursive: true, force: true });
  mkdirSync("dist/web/assets", { recursive: true });
  for (const { path, contents } of outputFiles) {
    writeFileSync(path, contents);
    if (/\.(js|css)$/.test(path)) writeFileSync(`${path}.gz`, gzipSync(contents));
  }
  const inputs = Object.keys(metafile.inputs);
  writeFileSync("dist/web/licenses.txt", licensesOf(inputs));

  const names = outputFiles.map(({ path }) => basename(path));
  const hashed = (_, stem, ending) =>
    `"/assets/${names.find((name) => name.startsWith(`${stem}-`) && name.endsWith(ending))}"`;
  writeFileSync(
    "dist/web/index.html",
    readFileSync("web/index.html", "utf8").replace(/"\/assets\/(\w+)(\.\w+)"/g, hashed),
  );

  const sources = [...ALWAYS_READ, ...inputs.filter((input) => !input.includes("node_modules/"))];
  mkdirSync(".cache", { recursive: true });
  writeFileSync(STAMP, JSON.stringify({ sources, hash: hashOf(sources) }));
}

if (!isCurrent()) await bundle();
