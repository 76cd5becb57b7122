import type { Command } from "commander";
import { collect } from "../collect.js";
import { routerCommand } from "../on-router/flags.js";
import type { RequestFlags } from "../on-router/run-request.js";

export default function addRequest(functions: Command): void {
  const description = "send a source through the router and print its answer; exits 0 with a result, 2 with an error";
  routerCommand(functions, "request <file>", description, "ORG_PRIVATE_KEY")
    .requiredOption("--subscription <id>", "the subscription that pays; its owner's key is made a consumer of it")
    .option("--arg <text>", "one of `args`; give it once for each", collect)
    .option("--bytes-arg <hex>", "one of `bytesArgs`; give it once for each", collect)
    .option("--with-secrets", "give the source the secrets that `functions secrets` stored")
    .option("--returns <type>", "uint256, int256, string or bytes; guessed by default")
    .option("--timeout <time>", "how long to wait for the answer", "5m")
    .action(async (file: string, flags: RequestFlags) =>
      (await import("../on-router/run-request.js")).request(file, flags),
    );
}
