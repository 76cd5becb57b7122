export interface Opcode {
  name: string;
  /** How many items it needs on the stack, and how many stand in their place afterwards. */
  takes: number;
  gives: number;
}

export const OP = {
  JUMP: 0x56,
  JUMPI: 0x57,
  PC: 0x58,
  JUMPDEST: 0x5b,
  PUSH0: 0x5f,
  PUSH32: 0x7f,
  DUP1: 0x80,
  SWAP1: 0x90,
  SWAP16: 0x9f,
  DUPN: 0xe6,
  EXCHANGE: 0xe8,
} as const;

/** Runs of opcodes from a first byte, each as NAME:takes:gives. */
const RUNS: Record<number, string> = {
  0x00: `STOP:0:0 ADD:2:1 MUL:2:1 SUB:2:1 DIV:2:1 SDIV:2:1 MOD:2:1 SMOD:2:1 ADDMOD:3:1 MULMOD:3:1 EXP:2:1
    SIGNEXTEND:2:1`,
  0x10: `LT:2:1 GT:2:1 SLT:2:1 SGT:2:1 EQ:2:1 ISZERO:1:1 AND:2:1 OR:2:1 XOR:2:1 NOT:1:1 BYTE:2:1 SHL:2:1 SHR:2:1
    SAR:2:1 CLZ:1:1`,
  0x20: "KECCAK256:2:1",
  0x30: `ADDRESS:0:1 BALANCE:1:1 ORIGIN:0:1 CALLER:0:1 CALLVALUE:0:1 CALLDATALOAD:1:1 CALLDATASIZE:0:1
    CALLDATACOPY:3:0 CODESIZE:0:1 CODECOPY:3:0 GASPRICE:0:1 EXTCODESIZE:1:1 EXTCODECOPY:4:0 RETURNDATASIZE:0:1
    RETURNDATACOPY:3:0 EXTCODEHASH:1:1`,
  0x40: `BLOCKHASH:1:1 COINBASE:0:1 TIMESTAMP:0:1 NUMBER:0:1 PREVRANDAO:0:1 GASLIMIT:0:1 CHAINID:0:1 SELFBALANCE:0:1
    BASEFEE:0:1 BLOBHASH:1:1 BLOBBASEFEE:0:1 SLOTNUM:0:1`,
  0x50: `POP:1:0 MLOAD:1:1 MSTORE:2:0 MSTORE8:2:0 SLOAD:1:1 SSTORE:2:0 JUMP:1:0 JUMPI:2:0 PC:0:1 MSIZE:0:1 GAS:0:1
    JUMPDEST:0:0 TLOAD:1:1 TSTORE:2:0 MCOPY:3:0`,
  0x5f: numbered(0, 32, (n) => `PUSH${n}:0:1`),
  0x80: numbered(1, 16, (n) => `DUP${n}:${n}:${n + 1}`),
  0x90: numbered(1, 16, (n) => `SWAP${n}:${n + 1}:${n + 1}`),
  0xa0: numbered(0, 4, (n) => `LOG${n}:${n + 2}:0`),
  // EIP-8024. What these take depends on the byte after them.
  0xe6: "DUPN:0:0 SWAPN:0:0 EXCHANGE:0:0",
  0xf0: "CREATE:3:1 CALL:7:1 CALLCODE:7:1 RETURN:2:0 DELEGATECALL:6:1 CREATE2:4:1",
  0xfa: "STATICCALL:6:1",
  0xfd: "REVERT:2:0 INVALID:0:0 SELFDESTRUCT:1:0",
};

function numbered(first: number, last: number, entry: (n: number) => string): string {
  return Array.from({ length: last - first + 1 }, (_, index) => entry(first + index)).join(" ");
}

const TABLE = new Map<number, Opcode>();
for (const [first, run] of Object.entries(RUNS)) {
  for (const [index, entry] of run.split(/\s+/).entries()) {
    const [name = "", takes, gives] = entry.split(":");
    TABLE.set(Number(first) + index, { name, takes: Number(takes), gives: Number(gives) });
  }
}

const UNASSIGNED: Opcode = { name: "INVALID", takes: 0, gives: 0 };
const HALTING = new Set(["STOP", "RETURN", "REVERT", "INVALID", "SELFDESTRUCT"]);

export interface Instruction extends Opcode {
  offset: number;
  byte: number;
  /** Where the instruction after it starts; past the end of the code for a PUSH that is cut short. */
  next: number;
  halts: boolean;
  /** What a PUSH pushes. */
  value: bigint | undefined;
}

/** Reads code as the EVM does, from its first byte to its last, so data and trailers become instructions too. */
export function disassemble(code: Uint8Array): Instruction[] {
  const hex = Buffer.from(code).toString("hex");
  const instructions: Instruction[] = [];
  for (let offset = 0, next: number; offset < code.length; offset = next) {
    const byte = code[offset] ?? 0;
    let opcode = TABLE.get(byte) ?? UNASSIGNED;
    let value: bigint | undefined;
    next = offset + 1;
    if (isPush(byte)) {
      const width = byte - OP.PUSH0;
      value = BigInt(`0x0${hex.slice(2 * next, 2 * (next + width)).padEnd(2 * width, "0")}`);
      next += width;
    } else if (hasStackOperand(byte)) {
      // The EIP forbids the operands that would change which bytes are JUMPDESTs.
      const operand = code[next] ?? 0;
      if (operand >= OP.JUMPDEST && operand <= OP.PUSH32) opcode = UNASSIGNED;
      else next += 1;
    }
    const { name, takes, gives } = opcode;
    instructions.push({ name, takes, gives, offset, byte, next, halts: HALTING.has(name), value });
  }
  return instructions;
}

export function isPush(byte: number): boolean {
  return byte >= OP.PUSH0 && byte <= OP.PUSH32;
}

export function hasStackOperand(byte: number): boolean {
  return byte >= OP.DUPN && byte <= OP.EXCHANGE;
}
