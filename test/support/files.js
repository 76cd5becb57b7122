import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const root = mkdtempSync(join(tmpdir(), "oracle-test-"));
const remove = () => rmSync(root, { recursive: true, force: true, maxRetries: 3 });
// Benchmarks use this file too, outside jest.
if (typeof afterAll === "function") afterAll(remove);
else process.once("exit", remove);

/** An empty folder that is removed when the test file ends. */
export const tempFolder = () => mkdtempSync(join(root, "f"));

/** Writes a file, and gives its path. */
export function tempFile(name, content, folder = tempFolder()) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}
