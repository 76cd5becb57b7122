import { createHash } from "node:crypto";
import { error, VerdictError } from "../../src/sdk/index.js";
import { createRecent } from "../../src/sdk/recent.js";
import { createWorkerPool, WorkerLimitError, type WorkerPool } from "../../src/sdk/worker-pool.js";
import { lastingError } from "../../src/sdk/verdict.js";
import type { Compilation, Compiler, CompileTask, Target } from "./artifact.js";
import type { Context } from "./options.js";
import type { Project } from "./project.js";

const COMPILATIONS_KEPT = 64;
const OUTPUTS = [
  "abi",
  "evm.bytecode.object",
  "evm.bytecode.linkReferences",
  "evm.deployedBytecode.object",
  "evm.deployedBytecode.linkReferences",
  "evm.deployedBytecode.immutableReferences",
];

/** A config's sources are the same for every claimer, so they are compiled once. */
const compilations = createRecent<Promise<Compilation>>(COMPILATIONS_KEPT);
let pool: WorkerPool<CompileTask, Compilation> | undefined;

/** Compiles one contract of a project in a worker. */
export async function compile(context: Context, compiler: Compiler, project: Project, target: Target) {
  const input = JSON.stringify({
    language: "Solidity",
    sources: Object.fromEntries([...project.sources].map(([path, content]) => [path, { content }])),
    settings: {
      ...project.settings,
      modelChecker: undefined,
      outputSelection: { "*": { "": ["ast"] }, [target.path]: { "": ["ast"], [target.name]: OUTPUTS } },
    },
  });
  const key = createHash("sha256").update(compiler.file).update(input).digest("hex");
  const compilation = compilations.get(key) ?? run(context, { compiler, input, target });
  compilations.set(key, compilation);
  try {
    return await compilation;
  } catch (thrown) {
    compilations.delete(key);
    throw thrown;
  }
}

async function run({ settings, signal, validationId }: Context, task: CompileTask): Promise<Compilation> {
  const file = new URL("./compile-worker.js", import.meta.url);
  pool ??= createWorkerPool({ file, size: settings.compileWorkers, memoryMb: 1024 });
  try {
    return await pool.run(task, { signal, timeoutMs: settings.compileTimeout, lane: `${validationId}` });
  } catch (thrown) {
    if (signal.aborted) throw new VerdictError(error("the compiler did not finish within the attempt"));
    const reason =
      thrown instanceof WorkerLimitError
        ? `the compiler ran out of ${thrown.limit}`
        : `solc ${task.compiler.version} broke down`;
    // Trying again would let one claimer keep a worker busy for minutes.
    throw lastingError(reason, { problem: String(thrown).slice(0, 1000) });
  }
}
