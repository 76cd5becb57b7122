import type { ExplainedCall } from "../natspec/explain.js";
import type { CodeFacts } from "./facts.js";

/** The facts as lines for a person. */
export function reportFacts(facts: CodeFacts): string {
  const { metadata, proxy } = facts;
  const implementation = proxy?.implementation ? ` to ${proxy.implementation}` : "";
  return lines([
    ["Size", `${facts.size} bytes`],
    ["Code hash", facts.codeHash],
    ["Compiler", metadata ? `${metadata.compiler} ${metadata.version ?? "(no version given)"}` : "unknown: no trailer"],
    ["Metadata", metadata?.hash && `${metadata.hashKind} ${metadata.hash}`],
    ["Proxy", proxy && `${proxy.kind.replace("eip", "EIP-")}${implementation}`],
    ["Beacon", proxy?.beacon],
    ["Pure", facts.impurity ? `no: ${facts.impurity.reason}` : "yes"],
    ["Optimizor", facts.optimizorPure ? "accepts it" : "rejects it"],
    ["Selectors", facts.selectors.join(" ")],
    ["Opcodes", facts.opcodes.join(" ")],
  ]);
}

export function reportCall(call: ExplainedCall): string {
  return lines([
    ["Function", call.function],
    // The notice and the arguments are other people's text, which must not steer a terminal.
    ["Notice", call.notice?.replace(/\p{Cc}/gu, " ") ?? "none"],
    [
      "Checked",
      call.checked ? "the code's trailer names this metadata" : "no: give the code to check the metadata against",
    ],
  ]);
}

function lines(rows: [label: string, value: string | null | undefined][]): string {
  return rows.flatMap(([label, value]) => (value ? label.padEnd(11) + value : [])).join("\n");
}
