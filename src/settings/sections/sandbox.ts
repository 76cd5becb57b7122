import { duration, integer, optional, type Values, withDefault } from "../setting.js";

const MB = 2 ** 20;

/** The defaults of a run's limits are those of Chainlink's simulator. */
export const sandboxSettings = {
  sandboxTimeout: withDefault(duration, "10s", "How long a source may run, its HTTP calls included."),
  sandboxMemoryMb: withDefault(integer(32, 1024), "128", "The most memory of one run of a source."),
  sandboxResultBytes: withDefault(integer(1, 65_536), "256", "The most bytes that a Functions source may return."),
  sandboxCalls: withDefault(integer(0, 1000), "5", "The most HTTP calls of one run."),
  sandboxCallTimeout: withDefault(duration, "9s", "How long one HTTP call of a source may take."),
  sandboxUrlLength: withDefault(integer(1, 65_536), "2048", "The longest URL that a source may call."),
  sandboxBodyBytes: withDefault(integer(0, MB), "2048", "The largest body that a source may send."),
  sandboxReplyBytes: withDefault(integer(1, 64 * MB), "2097152", "The largest reply that a source may receive."),
  sandboxChainReads: withDefault(integer(0, 10_000), "100", "The most chain reads of one run of a script."),
  sandboxWorkers: optional(
    integer(1, 256),
    "The most sources that may compute for long at once; by default the number of cores, from 2 to 8.",
  ),
};

export type SandboxSettings = Values<typeof sandboxSettings>;
