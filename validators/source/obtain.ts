import { getBytes, keccak256 } from "ethers";
import { readTrailer } from "../../src/sdk/bytecode/trailer.js";
import { error, fail, VerdictError } from "../../src/sdk/index.js";
import { fetchContent } from "./gateway.js";
import { type Context, configuredProject } from "./options.js";
import { fromMetadata, type Project, ProjectError } from "./project.js";

const MAX_SOURCE_BYTES = 5_000_000;
const FETCHES_AT_ONCE = 8;

/** Sources that cannot be used are the claimer's fault when the code named them, and otherwise the config's. */
export function uncompilable({ options }: Context, problem: string): VerdictError {
  const evidence = { problem: problem.slice(0, 1000) };
  return new VerdictError(
    options.metadata === undefined && options.standardJson === undefined
      ? fail("the metadata and sources that the code names cannot be compiled", evidence, { noData: true })
      : error(`the config's sources cannot be compiled: ${evidence.problem}`, evidence, { retry: false }),
  );
}

/** The project that the config gives, or else the one that the code's trailer names, with all of its sources. */
export async function obtainProject(context: Context, code: string): Promise<Project> {
  try {
    const project = configuredProject(context.options) ?? fromMetadata(await publishedMetadata(context, code));
    await fetchSources(context, project);
    return project;
  } catch (thrown) {
    throw thrown instanceof ProjectError ? uncompilable(context, thrown.message) : thrown;
  }
}

async function publishedMetadata(context: Context, code: string): Promise<string> {
  const { hashKind: kind, hash } = readTrailer(getBytes(code)) ?? {};
  if (!kind || !hash) throw new VerdictError(fail("the code does not end in a metadata hash", {}, { noData: true }));
  return Buffer.from(await fetchContent(context, [{ kind, hash }])).toString();
}

async function fetchSources(context: Context, { missing, sources }: Project): Promise<void> {
  let total = 0;
  while (missing.length > 0) {
    const fetching = missing.splice(0, FETCHES_AT_ONCE).map(async (source) => {
      return { ...source, bytes: Buffer.from(await fetchContent(context, source.names)) };
    });
    for (const { path, keccak256: stated, bytes } of await Promise.all(fetching)) {
      total += bytes.length;
      if (total > MAX_SOURCE_BYTES) throw new ProjectError("the sources are larger than 5 MB");
      const text = bytes.toString();
      if (keccak256(Buffer.from(text)) !== stated) throw new ProjectError(`${path} does not have its keccak256`);
      sources.set(path, text);
    }
  }
}
