import { createRequire } from "node:module";
import { keccak256 } from "ethers/crypto";
import { hexlify } from "ethers/utils";
import { type Proxy, proxyInCode } from "./proxy.js";
import { analysePurity, isOptimizorPure, type Purity } from "./purity.js";
import { readTrailer, type Trailer } from "./trailer.js";

// The package's entry for Node has no types of its own.
const { contractInfo } = createRequire(import.meta.url)("evmole") as typeof import("evmole/no_tla");

/** What `inspect` prints, and what the `bytecode` validator's `expect` reads. */
export interface CodeFacts extends Purity {
  code: string;
  size: number;
  codeHash: string;
  codeHashWithoutTrailer: string;
  metadata: Trailer | null;
  optimizorPure: boolean;
  /** The selectors that the code's dispatcher tests for, in order. */
  selectors: string[];
  proxy: Proxy | null;
}

/** Hostile code can make this slow, so it runs in a worker: call `inspectCode`. */
export function gatherFacts(bytes: Uint8Array): CodeFacts {
  const code = hexlify(bytes);
  const metadata = readTrailer(bytes);
  const purity = analysePurity(bytes);
  const { functions = [] } = contractInfo(code, { selectors: true });
  const selectors = functions.map(({ selector }) => `0x${selector}`).sort();
  return {
    code,
    size: bytes.length,
    codeHash: keccak256(bytes),
    codeHashWithoutTrailer: keccak256(bytes.subarray(0, metadata?.start)),
    metadata,
    ...purity,
    optimizorPure: isOptimizorPure(bytes),
    selectors,
    proxy: proxyInCode(code, purity.opcodes, selectors),
  };
}
