import { id, ParamType } from "ethers";
import { nameValue } from "../../src/sdk/abi/names.js";
import { withBytes } from "../../src/sdk/expect.js";
import { type Evidence, fail, VerdictError } from "../../src/sdk/index.js";
import { decodeArguments } from "../../src/sdk/natspec/arguments.js";
import type { Artifact, Compiler, Target } from "./artifact.js";
import { compile } from "./compile.js";
import { findCompiler } from "./compilers.js";
import {
  compareCreation,
  compareRuntime,
  type Comparison,
  differenceOutside,
  hashOffsets,
  readImmutables,
} from "./match.js";
import { obtainProject, uncompilable } from "./obtain.js";
import type { Context } from "./options.js";
import type { Project } from "./project.js";

const MAX_LIBRARIES = 16;

/** What `expect` reads. */
export interface Verified extends Evidence {
  match: "full" | "partial";
  name: string;
}

interface Build {
  context: Context;
  compiler: Compiler;
  project: Project;
}

const qualified = ({ path, name }: Target) => `${path}:${name}`;

function refuse(reason: string, evidence: Evidence = {}, noData = false): never {
  throw new VerdictError(fail(reason, evidence, noData ? { noData } : {}));
}

/** Shows that `code`, at `address`, is what the sources compile to, or throws the verdict that says why not. */
export async function verify(context: Context, address: string, code: string): Promise<Verified> {
  const project = await obtainProject(context, code);
  const build = { context, project, compiler: await findCompiler(context, project.compiler) };
  const { target } = project;
  const artifact = await artifactOf(build, target);

  const runtime = compareRuntime(artifact, code, address);
  await requireMatch(
    build,
    target,
    "runtime",
    runtime,
    `the code at ${address} is not what ${target.name} compiles to`,
  );
  const creation = await verifyCreation(build, artifact, address);
  const libraries = await verifyLibraries(build, [...runtime.libraries, ...(creation?.libraries ?? [])]);

  return {
    match: runtime.differences.length + (creation?.differences.length ?? 0) === 0 ? "full" : "partial",
    address,
    ...target,
    compiler: build.compiler.version,
    sources: Object.fromEntries([...project.sources].map(([path, text]) => [path, withBytes(id(text))])),
    immutables: withBytes(readImmutables(artifact.immutables, code)),
    libraries,
    ...(creation && { constructorArguments: creation.constructorArguments }),
  };
}

async function artifactOf({ context, compiler, project }: Build, target: Target): Promise<Artifact> {
  const compilation = await compile(context, compiler, project, target);
  if ("problem" in compilation) throw uncompilable(context, compilation.problem);
  return compilation.artifact;
}

/** Lets through differences within metadata hashes alone. */
async function requireMatch(
  build: Build,
  target: Target,
  part: "runtime" | "creation",
  { differences }: Comparison,
  otherwise: string,
): Promise<void> {
  if (differences.length === 0) return;
  const compiled = (await artifactOf(build, target))[part];
  let offset = differenceOutside(differences, hashOffsets(compiled));
  if (offset === undefined) {
    const sources = new Map([...build.project.sources].map(([path, text]) => [path, `${text}\n`]));
    const twin = await artifactOf({ ...build, project: { ...build.project, sources } }, target);
    offset = differenceOutside(differences, hashOffsets(compiled, twin[part]));
  }
  if (offset !== undefined) {
    refuse(`${otherwise}: they differ at byte ${offset}`, { ...target, compiler: build.compiler.version, offset });
  }
}

async function verifyCreation(build: Build, artifact: Artifact, address: string) {
  const hash = build.context.options.creationTransaction?.toLowerCase();
  if (hash === undefined) return undefined;
  const sent = await build.context.chain.getTransaction(hash);
  if (!sent) refuse(`the transaction ${hash} was not mined before the request`, {}, true);
  if (sent.to !== null || !sent.succeeded || sent.contractAddress !== address) {
    refuse(`the transaction ${hash} is not the creation of ${address}`);
  }
  const { target } = build.project;
  const creation = compareCreation(artifact, sent.data);
  await requireMatch(build, target, "creation", creation, `the creation code is not what ${target.name} compiles to`);

  const inputs = artifact.abi.find(({ type }) => type === "constructor")?.inputs ?? [];
  const decoded = decodeArguments(
    inputs.map((input) => ParamType.from(input)),
    creation.rest,
  );
  if (!decoded) refuse("the creation transaction does not end in the constructor's arguments");
  const constructorArguments = Object.fromEntries(
    decoded.map(({ name, type, value }, at) => [name || String(at), nameValue(ParamType.from(type), value)]),
  );
  return { ...creation, constructorArguments };
}

/** A library runs as the contract itself, so one whose address is the claimer's choice must match its source too. */
async function verifyLibraries(build: Build, linked: Comparison["libraries"]): Promise<Record<string, string>> {
  const { context, project } = build;
  const inSettings = new Map(project.libraries.map(([name, address]) => [name, address.toLowerCase()]));
  const inOptions = new Map(Object.entries(context.options.libraries ?? {}));
  const found = new Map<string, string>();
  const waiting = [...linked];
  let compiled = 0;

  for (const library of waiting) {
    const { name, address } = library;
    const given = (from: Map<string, string>) => (from.get(qualified(library)) ?? from.get(name))?.toLowerCase();
    const wanted = found.get(qualified(library)) ?? given(inOptions) ?? given(inSettings);
    found.set(qualified(library), address);
    if (wanted === address) continue;
    if (wanted !== undefined) refuse(`the library ${name} is linked at ${address}, not at ${wanted}`);
    if (++compiled > MAX_LIBRARIES)
      throw uncompilable(context, `more than ${MAX_LIBRARIES} libraries have no given address`);

    const target = { path: library.path, name };
    const comparison = compareRuntime(await artifactOf(build, target), await context.chain.getCode(address), address);
    await requireMatch(
      build,
      target,
      "runtime",
      comparison,
      `the library at ${address} is not what ${name} compiles to`,
    );
    waiting.push(...comparison.libraries);
  }

  // The compiler leaves no trace of the libraries that it linked itself.
  for (const [library, address] of inSettings) {
    const wanted = (inOptions.get(library) ?? inOptions.get(library.replace(/^.*:/s, "")))?.toLowerCase();
    if (wanted !== undefined && wanted !== address)
      refuse(`a library is not linked at ${wanted}`, { library, address });
  }
  return Object.fromEntries([...inSettings, ...found]);
}
