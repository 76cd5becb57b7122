import { formatEther, formatUnits } from "ethers";
import { UsageError } from "../errors.js";
import { isRecord } from "../json.js";
import type { Status } from "./status.js";

/** A service that cannot reach its chain or its store gives only its reasons. */
export type Report = Status | Pick<Status, "ready" | "reasons">;

async function ask(url: URL, token: string | undefined): Promise<{ status: number; body: unknown }> {
  const headers = token === undefined ? undefined : { authorization: `Bearer ${token}` };
  const reply = await fetch(url, { headers, signal: AbortSignal.timeout(10_000) }).catch(() => {
    throw new Error(`No service answers at ${url.origin}. Start it, or name it with --url.`);
  });
  return { status: reply.status, body: await reply.json().catch(() => undefined) };
}

export async function fetchStatus(service: string, token?: string): Promise<Report> {
  if (!/^https?:\/\//.test(service) || !URL.canParse(service))
    throw new UsageError("--url must be a URL such as http://localhost:8080.");
  const base = service.replace(/\/*$/, "/");
  for (const path of ["status", "ready"]) {
    const { status, body } = await ask(new URL(path, base), token);
    if (status === 401)
      throw new UsageError("The service keeps its status private. Set ORACLE_OPERATOR_TOKEN to its token.");
    if (isRecord(body) && Array.isArray(body.reasons)) return body as Report;
  }
  throw new Error(`What answers at ${new URL(base).origin} is not a validator oracle. Check --url.`);
}

export function describeStatus(status: Report): string {
  const lines = [status.ready ? "Ready." : "Not ready:", ...status.reasons.map((reason) => `  - ${reason}`)];
  if (!("open" in status)) return lines.join("\n");

  const open = Object.entries(status.open).filter(([, count]) => count > 0);
  const lag = status.lagSeconds === null ? "catching up" : `all read ${status.lagSeconds} s ago`;
  const lasts = status.daysOfGasLeft === null ? "" : `; the balance lasts about ${status.daysOfGasLeft} days`;
  const rows = [
    ["Oracle", `${status.oracle} on chain ${status.chainId}`],
    ["Signer", status.signer],
    ["Chain", `block ${status.head ?? "unknown"}, ${status.lagBlocks ?? 0} behind, ${lag}`],
    ["Open requests", open.map(([state, count]) => `${count} ${state}`).join(", ") || "none"],
    ["Oldest open", `${status.oldestOpenSeconds} s`],
    ["Unpaid passes", `${status.undeliveredPasses}`],
    ...status.senders.map(({ address, balanceWei }) => [
      "Wallet",
      `${address} holds ${balanceWei ? formatEther(balanceWei) : "?"}`,
    ]),
    [
      "Gas",
      `${status.gasToday.toLocaleString("en")} today, at ${formatUnits(status.gasPriceWei, "gwei")} gwei${lasts}`,
    ],
    ...status.warnings.map((warning) => ["Warning", warning]),
  ];
  return [...lines, "", ...rows.map(([name = "", value]) => `${name.padEnd(15)}${value}`)].join("\n");
}
