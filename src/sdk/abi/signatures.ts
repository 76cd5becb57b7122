import { ErrorFragment, EventFragment, FunctionFragment, ParamType } from "ethers";
import type { OptionProblem } from "../validator.js";

const INHERITANCE = /\s(?:virtual|override(?:\s*\([^()]*\))?)(?![\w$(])/g;

/** Something in a validator's options that does not fit the ABI, at a path below `options`. */
export class AbiProblem extends Error {
  override name = "AbiProblem";

  constructor(
    readonly path: OptionProblem["path"],
    message: string,
  ) {
    super(message);
  }
}

/** Runs each check, and gives what they find in the form that `lint` returns. */
export function abiProblems(...checks: (() => unknown)[]): OptionProblem[] {
  return checks.flatMap((check) => {
    try {
      check();
      return [];
    } catch (thrown) {
      if (thrown instanceof AbiProblem) return [{ path: thrown.path, message: thrown.message }];
      throw thrown;
    }
  });
}

export function parseTypes(types: string[], path = ["types"]): ParamType[] {
  return types.map((text, index) => {
    try {
      return requireSound([ParamType.from(text)])[0]!;
    } catch {
      throw new AbiProblem(
        [...path, index],
        `"${text}" is not an ABI type, such as uint256, bytes32[] or (address,bool)`,
      );
    }
  });
}

/** Several values as one, with their names. */
export function tupleOf(types: readonly ParamType[]): ParamType {
  return ParamType.from({ type: "tuple", components: types });
}

export function parseFunction(text: string, option = "function"): FunctionFragment {
  return parseSignature(text, option, "balanceOf(address) returns (uint256)", (bare) => {
    // Foundry writes the return values as a second list: balanceOf(address)(uint256).
    const fragment = FunctionFragment.from(bare.replace(INHERITANCE, "").replace(")(", ") returns ("));
    requireSound(fragment.outputs);
    return fragment;
  });
}

export function parseEvent(text: string, option = "event"): EventFragment {
  const example = "Sent(address indexed from, uint256 amount)";
  const event = parseSignature(text, option, example, (bare) => {
    // ethers writes this keyword, but cannot read it.
    const { name, inputs } = EventFragment.from(bare.replace(/\s*anonymous$/, ""));
    return EventFragment.from({ type: "event", name, inputs, anonymous: bare.endsWith("anonymous") });
  });
  const most = event.anonymous ? 4 : 3;
  if (event.inputs.filter(({ indexed }) => indexed).length > most) {
    throw new AbiProblem([option], `this event can have at most ${most} indexed parameters`);
  }
  return event;
}

export function parseError(text: string, option: string): ErrorFragment {
  return parseSignature(text, option, "TooLow(uint256 needed)", (bare) => ErrorFragment.from(bare));
}

function parseSignature<Fragment extends { inputs: readonly ParamType[] }>(
  text: string,
  option: string,
  example: string,
  parse: (bare: string) => Fragment,
): Fragment {
  try {
    // A declaration that is pasted from a source file ends in a semicolon or a brace.
    const fragment = parse(text.trim().replace(/[;{]$/, "").trim());
    requireSound(fragment.inputs);
    return fragment;
  } catch {
    const hint = "write a struct as its types in brackets, and an enum as uint8";
    throw new AbiProblem([option], `"${text}" is not a signature like "${example}" (${hint})`);
  }
}

/** ethers reads types that no compiler emits, and that take no room, so that a reply could hold any number of them. */
function requireSound(types: readonly ParamType[]): readonly ParamType[] {
  for (const type of types) {
    if (type.arrayLength === 0 || type.components?.length === 0) throw new Error("an empty type");
    requireSound(type.isArray() ? [type.arrayChildren] : (type.components ?? []));
  }
  return types;
}
