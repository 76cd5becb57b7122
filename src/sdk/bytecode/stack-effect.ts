import { type Instruction, OP } from "./opcodes.js";

/** A stack item: a constant, or undefined where it could be anything. */
export type Item = bigint | undefined;

/** What compilers and golfers work out jump targets and conditions with. `a` is the top of the stack. */
const FOLDS: Record<string, (a: bigint, b: bigint) => bigint> = {
  ADD: (a, b) => a + b,
  MUL: (a, b) => a * b,
  SUB: (a, b) => a - b,
  DIV: (a, b) => (b === 0n ? 0n : a / b),
  MOD: (a, b) => (b === 0n ? 0n : a % b),
  LT: (a, b) => BigInt(a < b),
  GT: (a, b) => BigInt(a > b),
  EQ: (a, b) => BigInt(a === b),
  ISZERO: (a) => BigInt(a === 0n),
  AND: (a, b) => a & b,
  OR: (a, b) => a | b,
  XOR: (a, b) => a ^ b,
  NOT: (a) => ~a,
  SHL: (a, b) => (a > 255n ? 0n : b << a),
  SHR: (a, b) => (a > 255n ? 0n : b >> a),
};

/** Changes a stack, whose top is its end and which holds all that the instruction takes, as the instruction would. */
export function applyToStack(stack: Item[], { byte, name, takes, gives, value, offset }: Instruction): void {
  const deepest = stack.length - takes;
  if (value !== undefined) {
    stack.push(value);
  } else if (byte === OP.PC) {
    stack.push(BigInt(offset));
  } else if (byte >= OP.DUP1 && byte < OP.SWAP1) {
    stack.push(stack[deepest]);
  } else if (byte >= OP.SWAP1 && byte <= OP.SWAP16) {
    [stack[deepest], stack[stack.length - 1]] = [stack.at(-1), stack[deepest]];
  } else {
    const [fold, a, b] = [FOLDS[name], stack.at(-1), takes === 1 ? 0n : stack.at(-2)];
    stack.length = deepest;
    if (gives === 0) return;
    stack.push(fold && a !== undefined && b !== undefined ? BigInt.asUintN(256, fold(a, b)) : undefined);
  }
}
