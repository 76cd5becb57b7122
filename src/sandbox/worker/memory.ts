import type { Image } from "../protocol.js";

interface WasmMemory {
  buffer: ArrayBuffer;
  grow: (pages: number) => number;
}

declare const WebAssembly: { Memory: new (limits: { initial: number; maximum: number }) => WasmMemory };

const PAGE = 65_536;
const ZEROS = Buffer.alloc(PAGE);
/** The least that the engine's build accepts. Most of it is never touched, and so costs nothing. */
export const SMALL_MEMORY = 256 * PAGE;
/** For one allocation, the engine's allocator tries this many sizes of growth before it gives up. */
const TRIES_TO_GROW = 3;

export class OutOfMemory extends Error {}

/** An engine's memory. Its maximum is the cap: QuickJS's own limit misses most of what it allocates in this build. */
export function createMemory(limitBytes: number, size = SMALL_MEMORY) {
  const wasm = new WebAssembly.Memory({ initial: size / PAGE, maximum: limitBytes / PAGE });
  const grow = wasm.grow.bind(wasm);
  let view = Buffer.from(wasm.buffer);
  let refusals = 0;
  /** The pages in use, where that is known. It holds until the engine runs again, which only follows a `restore`. */
  let knownOffsets: number[] | undefined;

  wasm.grow = (pages) => {
    refusals++;
    const before = grow(pages);
    if (refusals <= TRIES_TO_GROW) refusals = 0;
    view = Buffer.from(wasm.buffer);
    return before;
  };

  function usedOffsets(): number[] {
    const offsets = [];
    for (let at = 0; at < view.length; at += PAGE) if (ZEROS.compare(view, at, at + PAGE) !== 0) offsets.push(at);
    return offsets;
  }

  function wipe(): void {
    for (const at of knownOffsets ?? usedOffsets()) view.fill(0, at, at + PAGE);
    knownOffsets = [];
  }

  return {
    wasm,
    wipe,
    bytes: () => view,
    isSmall: () => view.length === SMALL_MEMORY,
    throwIfExhausted: (): void => {
      if (refusals >= TRIES_TO_GROW) throw new OutOfMemory();
    },
    save: (): Image => {
      const offsets = (knownOffsets = usedOffsets());
      const bytes = new Uint8Array(offsets.length * PAGE);
      for (const [index, at] of offsets.entries()) view.copy(bytes, index * PAGE, at, at + PAGE);
      return { size: view.length, offsets, bytes };
    },
    restore: ({ offsets, bytes }: Image): void => {
      wipe();
      knownOffsets = undefined;
      for (const [index, at] of offsets.entries()) view.set(bytes.subarray(index * PAGE, (index + 1) * PAGE), at);
    },
  };
}
