import type { Values } from "../setting.js";
import { compilerSettings } from "./compiler.js";
import { evmSettings } from "./evm.js";
import { sandboxSettings } from "./sandbox.js";

/** The settings that validators see. None of them is a secret. */
export const validatorSettings = { ...sandboxSettings, ...evmSettings, ...compilerSettings };

export type ValidatorSettings = Values<typeof validatorSettings>;
