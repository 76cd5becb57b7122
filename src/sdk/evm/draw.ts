import { createHash } from "node:crypto";
import { AbiCoder, FunctionFragment, type ParamType } from "ethers/abi";

/** How random calls are made. */
export interface CallShape {
  /** Without it, the whole calldata is random bytes. */
  function?: string;
  count: number;
  maxLength: number;
  /** Bounds of every integer, within those of its type. */
  min?: string | number;
  max?: string | number;
}

export interface Draw extends CallShape {
  /** 32 bytes in hex. */
  seed: string;
}

const MOST_VALUES = 1024;
const PRINTABLE = { first: 0x20, count: 95 };

/** Calldata that follows from the seed alone. Changing how it is drawn changes verdicts and earlier scores. */
export function drawCalls(draw: Draw): string[] {
  const { bytes, upTo } = createRandom(draw.seed);
  const length = () => Number(upTo(BigInt(draw.maxLength)));
  const hex = (size: number) => `0x${bytes(size).toString("hex")}`;

  function integer(type: ParamType): bigint {
    const { least, most } = rangeOf(type, draw);
    if (upTo(1n) === 0n) return least + upTo(most - least);
    // Uniform numbers are nearly all huge, and mistakes hide among the small: half get a random number of bits.
    const magnitude = upTo(2n ** upTo(BigInt((most - least).toString(2).length)) - 1n);
    const nearestZero = least > 0n ? least : most < 0n ? most : 0n;
    const downwards = least < 0n && (most <= 0n || upTo(1n) === 0n);
    return downwards
      ? nearestZero - (magnitude % (nearestZero - least + 1n))
      : nearestZero + (magnitude % (most - nearestZero + 1n));
  }

  function value(type: ParamType): unknown {
    if (type.isTuple()) return type.components.map(value);
    if (type.isArray()) {
      return Array.from({ length: type.arrayLength < 0 ? length() : type.arrayLength }, () =>
        value(type.arrayChildren),
      );
    }
    if (type.type === "bool") return upTo(1n) === 1n;
    if (type.type === "address") return hex(20);
    if (type.type === "bytes") return hex(length());
    if (type.type === "string")
      return bytes(length())
        .map((byte) => PRINTABLE.first + (byte % PRINTABLE.count))
        .toString();
    return type.type.startsWith("bytes") ? hex(Number(type.type.slice(5))) : integer(type);
  }

  const fragment = draw.function === undefined ? undefined : FunctionFragment.from(draw.function);
  return Array.from({ length: draw.count }, () => {
    if (!fragment) return hex(length());
    return fragment.selector + AbiCoder.defaultAbiCoder().encode(fragment.inputs, fragment.inputs.map(value)).slice(2);
  });
}

/** Why no calls can be drawn in this shape, if so. */
export function shapeProblem(shape: CallShape): string | undefined {
  if (shape.function === undefined) return undefined;
  let inputs: readonly ParamType[];
  try {
    inputs = FunctionFragment.from(shape.function).inputs;
  } catch {
    return "is not a function, such as sqrt(uint256)";
  }
  let emptyRange: string | undefined;
  const total = (types: readonly ParamType[]) => types.reduce((sum, type) => sum + valuesIn(type), 0);
  function valuesIn(type: ParamType): number {
    if (type.isTuple()) return 1 + total(type.components);
    if (type.isArray())
      return 1 + (type.arrayLength < 0 ? shape.maxLength : type.arrayLength) * valuesIn(type.arrayChildren);
    if (type.type === "bytes" || type.type === "string") return 1 + Math.ceil(shape.maxLength / 32);
    if (type.type.includes("int") && rangeOf(type, shape).least > rangeOf(type, shape).most) emptyRange = type.type;
    return 1;
  }
  if (!(total(inputs) <= MOST_VALUES)) return `can take more than ${MOST_VALUES} values in one call. Lower maxLength`;
  return emptyRange && `takes a ${emptyRange}, and none lies between min and max`;
}

function rangeOf({ type }: ParamType, { min, max }: CallShape): { least: bigint; most: bigint } {
  const bits = BigInt(type.replace(/\D/g, ""));
  const [least, most] = type.startsWith("u") ? [0n, 2n ** bits - 1n] : [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
  return {
    least: min !== undefined && BigInt(min) > least ? BigInt(min) : least,
    most: max !== undefined && BigInt(max) < most ? BigInt(max) : most,
  };
}

function createRandom(seed: string) {
  let counter = 0;
  const bytes = (size: number) =>
    createHash("shake256", { outputLength: size }).update(`${seed}:${counter++}`).digest();
  /** From 0 to `most`. Drawing 128 bits more than a word leaves no bias that matters. */
  const upTo = (most: bigint) => BigInt(`0x${bytes(48).toString("hex")}`) % (most + 1n);
  return { bytes, upTo };
}
