/** A contract or library among the sources. */
export interface Target {
  path: string;
  name: string;
}

/** Compiled code. Offsets count bytes, and the places of libraries' addresses hold zeros. */
export interface Code {
  /** Without 0x. */
  hex: string;
  links: (Target & { offsets: number[] })[];
}

export interface Immutable {
  name: string;
  /** Solidity's name for it, or `own address` for the guard that a library gets through the IR pipeline. */
  type: string;
  offsets: number[];
}

export interface Artifact {
  abi: { type: string; inputs?: unknown[] }[];
  creation: Code;
  runtime: Code;
  immutables: Immutable[];
}

export interface Compiler {
  /** With its commit. */
  version: string;
  file: string;
}

export interface CompileTask {
  compiler: Compiler;
  /** Standard JSON. */
  input: string;
  target: Target;
}

/** A `problem` lies in the sources or their settings. */
export type Compilation = { artifact: Artifact } | { problem: string };
