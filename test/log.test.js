import { execFile } from "node:child_process";
import { promisify } from "node:util";

test.each([
  ["ends by itself", ""],
  ["exits at once", "process.exit(0)"],
  ["throws", 'throw new Error("unforeseen")'],
])("every line is written, in order, when the process %s", async (_, ending) => {
  const program = `
    import { createLog } from "#src/log.js";
    const log = createLog("info");
    log.info("first");
    await new Promise((resolve) => setTimeout(resolve, 100));
    log.info("second");
    log.info("third");
    ${ending}`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", program]).catch(
    (ended) => ended,
  );
  const lines = stdout.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line).msg)).toEqual(["first", "second", "third"]);
});
