import { readFileSync } from "node:fs";
import type { Artifact, Code, Compilation, CompileTask, Immutable } from "./artifact.js";
import { loadSoljson } from "./soljson.js";

type Places = { start: number }[];

interface EvmCode {
  object: string;
  linkReferences?: Record<string, Record<string, Places>>;
  immutableReferences?: Record<string, Places>;
}

interface AstNode {
  id: number;
  name: string;
  nodes?: AstNode[];
  typeDescriptions?: { typeString: string };
}

interface Output {
  errors?: { severity: string; type: string; formattedMessage?: string; message: string }[];
  sources?: Record<string, { ast?: AstNode }>;
  contracts?: Record<string, Record<string, { abi?: Artifact["abi"]; evm?: Record<string, EvmCode | undefined> }>>;
}

/** These say that the compiler broke down, as when it runs out of memory, and nothing about the sources. */
const BREAKDOWNS = ["Exception", "InternalCompilerError", "UnknownError"];

export default function compile({ compiler, input, target }: CompileTask): Compilation {
  const soljson = loadSoljson(readFileSync(compiler.file, "utf8"));
  if (!soljson.version.startsWith(compiler.version)) {
    throw new Error(`the file of solc ${compiler.version} holds ${soljson.version}`);
  }
  const output = JSON.parse(soljson.compile(input)) as Output;
  const first = output.errors?.find(({ severity }) => severity === "error");
  if (first) {
    const problem = (first.formattedMessage ?? first.message).slice(0, 1000);
    if (BREAKDOWNS.includes(first.type)) throw new Error(problem);
    return { problem };
  }

  const { abi = [], evm } = output.contracts?.[target.path]?.[target.name] ?? {};
  if (!evm?.bytecode || !evm.deployedBytecode?.object) {
    return { problem: `${target.path} has no contract ${target.name} that can be deployed`.slice(0, 1000) };
  }
  const immutables = nameImmutables(evm.deployedBytecode, output);
  return { artifact: { abi, creation: codeOf(evm.bytecode), runtime: codeOf(evm.deployedBytecode), immutables } };
}

const offsetsOf = (places: Places) => places.map(({ start }) => start);

function codeOf({ object, linkReferences = {} }: EvmCode): Code {
  const links = Object.entries(linkReferences).flatMap(([path, libraries]) =>
    Object.entries(libraries).map(([name, places]) => ({ path, name, offsets: offsetsOf(places) })),
  );
  return { hex: object.replace(/__.{38}/g, "0".repeat(40)), links };
}

function nameImmutables({ immutableReferences = {} }: EvmCode, { sources = {} }: Output): Immutable[] {
  const declared = Object.values(sources)
    .flatMap(({ ast }) => ast?.nodes ?? [])
    .flatMap((contract) => (contract.nodes ?? []).map((node) => ({ contract: contract.name, ...node })))
    .filter(({ id }) => id in immutableReferences);

  return Object.entries(immutableReferences).map(([id, places]) => {
    const offsets = offsetsOf(places);
    if (id === "library_deploy_address") return { name: id, type: "own address", offsets };
    const variable = declared.find((node) => String(node.id) === id);
    const alike = declared.filter(({ name }) => name === variable?.name);
    const name = alike.length > 1 ? `${variable?.contract}.${variable?.name}` : (variable?.name ?? id);
    return { name, type: variable?.typeDescriptions?.typeString ?? "bytes32", offsets };
  });
}
