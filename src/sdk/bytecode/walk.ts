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

/** More than the 17 items that any instruction takes, so a path always gets further after a cut. */
const KEPT_ITEMS = 18;
const MOST_ITEMS = 32;

/**
 * Follows every path from the first instruction, tracking constants on the stack. Across a JUMPDEST it remembers
 * only the constants in `remembered`, and deep stacks are cut, so loops and recursion come to an end.
 * The budget counts steps and not time, so that every machine gets the same answer.
 */
export function walk(instructions: Instruction[], remembered: Iterable<bigint>, budget: number): Walk {
  const byOffset = new Map(instructions.map((instruction) => [instruction.offset, instruction]));
  // Keyed by text: the engine hashes a bigint by its low bits alone, which hostile constants could all share.
  const ids = new Map(Array.from(remembered, (constant, id) => [constant.toString(16), id]));
  const idOf = (item: Item) => (item === undefined ? undefined : ids.get(item.toString(16)));
  const keyOf = ({ items, below }: Stack) => `${items.map(idOf).join()}/${below?.id}`;
  const reached = new Set<Instruction>();
  const seen = new Set<string>();
  const cuts = new Map<string, Cut>();
  const open: Path[] = [{ offset: 0, items: [], below: undefined }];
  const resumed: [Path, Stack][] = [];
  let lostAt: Instruction | undefined;
  let left = budget;

  function add(offset: number, stack: Stack): void {
    left -= 4 + stack.items.length;
    const items = stack.items.map((item) => (idOf(item) === undefined ? undefined : item));
    const path = { offset, items, below: stack.below };
    if (items.length > MOST_ITEMS) cut(path);
    const key = `${offset}:${keyOf(path)}`;
    if (seen.has(key)) return;
    seen.add(key);
    open.push(path);
  }

  function cut(path: Path): void {
    const rest = { items: path.items.splice(0, path.items.length - KEPT_ITEMS), below: path.below };
    const key = `${path.offset}:${keyOf({ items: path.items, below: undefined })}`;
    const made: Cut = cuts.get(key) ?? { id: cuts.size, rests: new Map(), waiting: [] };
    cuts.set(key, made);
    path.below = made;
    if (made.rests.has(keyOf(rest))) return;
    made.rests.set(keyOf(rest), rest);
    for (const waiting of made.waiting) resumed.push([waiting, rest]);
    left -= made.waiting.length;
  }

  function waitForRest(path: Path): void {
    // With nothing below, the stack underflows and the EVM halts.
    if (!path.below) return;
    path.below.waiting.push(path);
    for (const rest of path.below.rests.values()) resumed.push([path, rest]);
    left -= path.below.rests.size;
  }

  function jump(from: Instruction, target: Item, stack: Stack): void {
    if (target === undefined) lostAt ??= from;
    else if (byOffset.get(Number(target))?.byte === OP.JUMPDEST) add(Number(target), stack);
  }

  function follow(path: Path): void {
    const stack = { items: [...path.items], below: path.below };
    const { items } = stack;
    for (let at = byOffset.get(path.offset); at && left-- > 0; at = byOffset.get(at.next)) {
      if (at.byte === OP.JUMPDEST && at.offset !== path.offset) return add(at.offset, stack);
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

  while (left > 0 && open.length + resumed.length > 0) {
    const [waiting, rest] = resumed.pop() ?? [];
    if (waiting && rest) add(waiting.offset, { items: [...rest.items, ...waiting.items], below: rest.below });
    else follow(open.pop() as Path);
  }
  return { reached, lostAt, finished: left > 0 };
}
