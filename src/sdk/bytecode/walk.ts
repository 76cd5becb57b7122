import { hasStackOperand, type Instruction, OP } from "./opcodes.js";
import { applyToStack, type Item } from "./stack-effect.js";

export interface Walk {
  reached: Set<Instruction>;
  /** The first instruction after which the walk could not tell where control goes. */
  lostAt: Instruction | undefined;
  /** Every path was followed within the budget. */
  finished: boolean;
}

/** The top of a stack; the rest is any of the stacks in `below`. */
interface Stack {
  items: Item[];
  below: Cut | undefined;
}

interface Path extends Stack {
  offset: number;
}

/** Paths that meet with the same top share all that follows, until one needs what was cut off. */
interface Cut {
  id: number;
  rests: Map<string, Stack>;
  /** The paths that ran out of items above this cut. Each goes on once for every rest, also for one found later. */
  waiting: Path[];
}

/** A stack is cut into pieces of this many items. Longer ones would hold every combination of recursive calls. */
const PIECE_ITEMS = 4;

const textOf = (item: Item) => item?.toString(32) ?? "";
const keyOf = ({ items, below }: Stack) => `${items.length}:${items.map(textOf).join()}/${below?.id}`;

/**
 * Follows every path from the first instruction, tracking constants on the stack. Across a JUMPDEST it remembers
 * only the constants in `remembered`, and deep stacks are cut, so loops and recursion come to an end.
 * The budget counts steps and not time, so that every machine gets the same answer.
 */
export function walk(instructions: Instruction[], remembered: Iterable<bigint>, budget: number): Walk {
  const byOffset = new Map(instructions.map((instruction) => [instruction.offset, instruction]));
  // As text: the engine hashes a bigint by its low bits alone, which hostile constants could all share.
  const kept = new Set(Array.from(remembered, textOf));
  const reached = new Set<Instruction>();
  const seen = new Set<string>();
  const cuts = new Map<string, Cut>();
  const open: Path[] = [{ offset: 0, items: [], below: undefined }];
  let lostAt: Instruction | undefined;
  let left = budget;

  function add(path: Path): void {
    left -= 4 + path.items.length;
    const key = `${path.offset}:${keyOf(path)}`;
    if (seen.has(key)) return;
    seen.add(key);
    open.push(path);
  }

  function arrive(offset: number, stack: Stack): void {
    const items = stack.items.map((item) => (kept.has(textOf(item)) ? item : undefined));
    let { below } = stack;
    while (items.length > PIECE_ITEMS && left > 0) {
      left -= items.length;
      const rest = { items: items.splice(0, items.length % PIECE_ITEMS || PIECE_ITEMS), below };
      below = cutUnder(`${offset}:${keyOf({ items, below: undefined })}`, rest);
    }
    add({ offset, items, below });
  }

  function cutUnder(top: string, rest: Stack): Cut {
    const cut: Cut = cuts.get(top) ?? { id: cuts.size, rests: new Map(), waiting: [] };
    cuts.set(top, cut);
    if (cut.rests.has(keyOf(rest))) return cut;
    cut.rests.set(keyOf(rest), rest);
    for (const waiting of cut.waiting) resume(waiting, rest);
    return cut;
  }

  function resume({ offset, items }: Path, rest: Stack): void {
    add({ offset, items: [...rest.items, ...items], below: rest.below });
  }

  function waitForRest(path: Path): void {
    // With nothing below, the stack underflows and the EVM halts.
    if (!path.below) return;
    path.below.waiting.push(path);
    for (const rest of path.below.rests.values()) resume(path, rest);
  }

  function jump(from: Instruction, target: Item, stack: Stack): void {
    if (target === undefined) lostAt ??= from;
    else if (byOffset.get(Number(target))?.byte === OP.JUMPDEST) arrive(Number(target), stack);
  }

  function follow(path: Path): void {
    const stack = { items: [...path.items], below: path.below };
    const { items } = stack;
    for (let at = byOffset.get(path.offset); at && left-- > 0; at = byOffset.get(at.next)) {
      if (at.byte === OP.JUMPDEST && at.offset !== path.offset) return arrive(at.offset, stack);
      if (items.length < at.takes) return waitForRest({ offset: at.offset, ...stack });
      reached.add(at);
      if (at.halts) return;
      if (hasStackOperand(at.byte)) return void (lostAt ??= at);
      const [target, condition] = [items.at(-1), items.at(-2)];
      applyToStack(items, at);
      if (at.byte === OP.JUMP) return jump(at, target, stack);
      if (at.byte !== OP.JUMPI || condition === 0n) continue;
      jump(at, target, stack);
      if (condition !== undefined) return;
    }
  }

  for (let path = open.pop(); path && left > 0; path = open.pop()) follow(path);
  return { reached, lostAt, finished: left > 0 };
}
