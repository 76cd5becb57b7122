import { existsSync } from "node:fs";
import type { Command } from "commander";
import { UsageError } from "../../errors.js";
import type { CodeFacts } from "../../sdk/bytecode/inspect.js";
import { print } from "../output.js";

interface Flags {
  rpc?: string;
  metadata?: string;
  calldata?: string;
  sender?: string;
  json?: boolean;
}

const ADDRESS = /^0x[0-9a-f]{40}$/i;
/** Build artifacts hold syntax trees and source maps beside what is read here. */
const FILE_LIMIT = { maxBytes: 16 * 2 ** 20 };

export default function addInspect(program: Command): void {
  program
    .command("inspect")
    .description("explain bytecode: its compiler, functions, opcodes, proxy and purity")
    .argument("[code]", "deployed code in hex, a file that holds it, or an address with --rpc")
    .option("--rpc <url>", "the provider to read an address's code from")
    .option("--metadata <file>", "the contract's Solidity metadata, to put --calldata in words")
    .option("--calldata <hex>", "a call to the contract")
    .option("--sender <address>", "what msg.sender stands for in those words")
    .option("--json", "print JSON")
    .action(async (given: string | undefined, flags: Flags) => {
      checkUsage(given, flags);
      const { reportCall, reportFacts } = await import("../../sdk/bytecode/report.js");
      const facts = given === undefined ? undefined : await inspect(given.trim(), flags);
      const call = await explain(flags, facts);
      const text = [facts && reportFacts(facts), call && reportCall(call)].filter(Boolean).join("\n");
      print(flags, { ...facts, call }, text);
    });
}

function checkUsage(given: string | undefined, { rpc, metadata, calldata, sender }: Flags): void {
  if ((metadata === undefined) !== (calldata === undefined)) {
    throw new UsageError("--metadata and --calldata go together. Give both.");
  }
  if (given === undefined && metadata === undefined) {
    throw new UsageError("Give code in hex, a file that holds it, or an address with --rpc.");
  }
  if (rpc !== undefined && !ADDRESS.test(given?.trim() ?? "")) {
    throw new UsageError("With --rpc, give the contract's address: 0x and 40 hex digits.");
  }
  if (sender !== undefined && !ADDRESS.test(sender)) throw new UsageError("--sender must be 0x and 40 hex digits.");
}

async function inspect(given: string, { rpc: url }: Flags): Promise<CodeFacts> {
  const { inspectAccount, inspectCode } = await import("../../sdk/bytecode/inspect.js");
  const { loadSettings } = await import("../../settings/load.js");
  const { ORACLE_EVM_TIMEOUT, ORACLE_RPC_TIMEOUT } = process.env;
  const settings = loadSettings({ env: { ORACLE_EVM_TIMEOUT, ORACLE_RPC_TIMEOUT } });
  if (url === undefined) return inspectCode({ settings }, await readCode(given));

  if (!/^(http|ws)s?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new UsageError("--rpc must be a URL that starts with http://, https://, ws:// or wss://.");
  }
  const { createRpc } = await import("../../chain/rpc.js");
  const { createChainReaders } = await import("../../chain/reader.js");
  const rpc = createRpc({ urls: [url], timeoutMs: settings.rpcTimeout });
  try {
    const chain = await createChainReaders({ rpc, settings }).latest();
    const address = given.toLowerCase();
    const code = await chain.getCode(address);
    if (code === "0x") console.error(`There is no code at ${address} on this chain.`);
    return await inspectAccount({ settings, chain }, address, code);
  } finally {
    await rpc.close();
  }
}

async function readCode(given: string): Promise<string> {
  const { parseCode } = await import("../../sdk/bytecode/code-text.js");
  if (ADDRESS.test(given)) console.error("These 20 bytes are read as code. If they are an address, add --rpc URL.");
  if (!existsSync(given) && /^(0x[^./\\]*|[0-9a-f\s]*)$/i.test(given)) return parseCode(given, "The code");
  const { readTextFile } = await import("../../text/file.js");
  return parseCode(readTextFile(given, FILE_LIMIT), given);
}

async function explain({ metadata, calldata, sender }: Flags, facts: CodeFacts | undefined) {
  if (metadata === undefined || calldata === undefined) return undefined;
  const { explainCall } = await import("../../sdk/natspec/explain.js");
  const { readTextFile } = await import("../../text/file.js");
  const code = facts && Buffer.from(facts.code.slice(2), "hex");
  return explainCall({ metadata: Buffer.from(readTextFile(metadata, FILE_LIMIT)), code, calldata, sender });
}
