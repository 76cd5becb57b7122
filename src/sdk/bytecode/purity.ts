import { disassemble, type Instruction, isPush, OP } from "./opcodes.js";
import { walk } from "./walk.js";

/** Why code is not pure. */
export interface Impurity {
  offset: number;
  /** Null where the code is not EVM instructions. */
  opcode: string | null;
  reason: string;
}

export interface Purity {
  /** No reachable instruction writes, logs, calls, creates or self-destructs. */
  pure: boolean;
  impurity: Impurity | null;
  /** The names of the instructions that may run, in alphabetical order. */
  opcodes: string[];
}

const FORBIDDEN = /^([ST]STORE|LOG\d|CREATE2?|CALL|CALLCODE|DELEGATECALL|STATICCALL|SELFDESTRUCT)$/;
const OPTIMIZOR_MASK = 0x600800000000000000000000ffffffffffffffff0fdf01ff67ff00013fff0fffn;
const STEPS = { allConstants: 300_000, targetsOnly: 2_000_000 };

/** Never calls impure code pure. It may call pure code impure, where it cannot tell the target of a jump. */
export function analysePurity(code: Uint8Array): Purity {
  // EIP-3541 keeps this first byte for what is not EVM code: EIP-7702 delegations, and Arbitrum's WebAssembly.
  if (code[0] === 0xef) {
    const reason = "it starts with 0xef, as an EIP-7702 account does, so what runs is other code";
    return { pure: false, impurity: { offset: 0, opcode: null, reason }, opcodes: [] };
  }
  const instructions = disassemble(code);
  const { reached, lostAt, finished } = walkWithinBudget(instructions);
  const followed = instructions.filter((instruction) => reached.has(instruction));
  const mayRun = finished && !lostAt ? followed : fromAnyJumpdest(instructions);
  const opcodes = [...new Set(mayRun.map(({ name }) => name))].sort();

  const isForbidden = ({ name }: Instruction) => FORBIDDEN.test(name);
  const found = followed.find(isForbidden) ?? mayRun.find(isForbidden);
  if (!found) return { pure: true, impurity: null, opcodes };
  const doubt = lostAt
    ? `where control goes after the ${lostAt.name} at offset ${lostAt.offset} cannot be told`
    : "the code has too many paths to follow";
  const reach = reached.has(found) ? "is reachable" : `may be reachable: ${doubt}`;
  const reason = `the ${found.name} at offset ${found.offset} ${reach}`;
  return { pure: false, impurity: { offset: found.offset, opcode: found.name, reason }, opcodes };
}

/** Remembering every constant is the more exact; remembering only jump targets leaves far fewer paths. */
function walkWithinBudget(instructions: Instruction[]) {
  const targets = instructions.filter(({ byte }) => byte === OP.JUMPDEST).map(({ offset }) => BigInt(offset));
  const pushed = instructions.flatMap(({ value }) => value ?? []);
  const exact = walk(instructions, [...targets, ...pushed], STEPS.allConstants);
  return exact.finished ? exact : walk(instructions, targets, STEPS.targetsOnly);
}

/** All that can run if any jump can go to any JUMPDEST. */
function fromAnyJumpdest(instructions: Instruction[]): Instruction[] {
  let fallsThrough = true;
  return instructions.filter(({ byte, halts }) => {
    const runs = fallsThrough || byte === OP.JUMPDEST;
    fallsThrough = runs && !halts && byte !== OP.JUMP;
    return runs;
  });
}

/** The verdict of Optimizor's checker: every byte outside PUSH data is in its mask, and no PUSH is cut short. */
export function isOptimizorPure(code: Uint8Array): boolean {
  return disassemble(code).every(
    ({ byte, next }) => (OPTIMIZOR_MASK >> BigInt(byte)) & 1n && !(isPush(byte) && next > code.length),
  );
}
