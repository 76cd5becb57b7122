import { duration, integer, withDefault } from "../setting.js";

export const evmSettings = {
  evmWorkers: withDefault(integer(1, 256), "2", "The most threads that analyse and run claimers' bytecode."),
  evmTimeout: withDefault(duration, "30s", "How long one analysis or run of bytecode may take before it is an error."),
};
