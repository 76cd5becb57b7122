import { encodeInput } from "../../configs/input.js";
import { UsageError } from "../../errors.js";
import type { ClaimResult, ResultProgress, SentClaim } from "../../sdk/client/claims.js";
import type { Client } from "../../sdk/client/client.js";
import { FIRST_DIRECT_ID, type Instance } from "../../sdk/client/instances.js";
import { OtherManagerError } from "../../sdk/client/managers.js";
import { formatTime } from "../../sdk/client/reverts.js";
import { duration, url } from "../../settings/setting.js";
import { readInputs } from "../inputs.js";
import { EXIT, print } from "../output.js";
import { readConfig } from "./config-argument.js";
import { withClient, withProgress } from "./connect.js";
import type { ChainFlags } from "./flags.js";
import { fetchInput, fetchReason } from "./service.js";
import { plain } from "./text.js";
import { id, readArgument } from "./values.js";

export interface ClaimFlags extends ChainFlags {
  input?: string[];
  config?: string;
  url?: string;
  timeout: string;
}

const PROGRESS: Record<ResultProgress["step"], string> = {
  pending: "Waiting for the result",
  unseen: "The provider does not show the request; waiting",
  unreachable: "The provider does not answer; waiting",
};
const PROGRESS_EVERY_MS = 15_000;

/** Gives the exit code. */
export async function claim(given: string, flags: ClaimFlags): Promise<number> {
  const validationId = readArgument("The challenge", given, id);
  const timeoutMs = readArgument("--timeout", flags.timeout, duration);
  const service = flags.url === undefined ? undefined : readArgument("--url", flags.url, url("http", "https"));

  return withClient(flags, "CLAIMER_PRIVATE_KEY", async (client) => {
    const sent = await ask(client, validationId, (instance) => inputOf(instance, { ...flags, url: service }));
    const result = await client.waitForResult(sent ?? { validationId }, { timeoutMs, onProgress: showProgress() });
    const reason = service && sent ? await fetchReason(service, sent.requestId) : undefined;
    const lines = [describe(result, validationId), reason].flatMap((line) => (line ? plain(line) : []));
    const request = {
      validationId,
      requestId: sent?.requestId ?? null,
      transactionHash: sent?.transactionHash ?? null,
    };
    print(flags, { ...result, reason: reason ?? null, ...request }, lines.join("\n"));
    return result.outcome === "pass" || result.outcome === "fail" ? EXIT[result.outcome] : EXIT.error;
  });
}

/** Makes a request, unless an earlier run left one to be taken up. */
async function ask(
  client: Client,
  validationId: bigint,
  encode: (instance: Instance) => Promise<string>,
): Promise<SentClaim | undefined> {
  const [instance, { status }] = await Promise.all([
    client.getInstance(validationId),
    client.getRequest({ validationId }),
  ]);
  if (!instance) {
    throw new UsageError(
      `The oracle contract has no instance ${validationId}. Check the id and the contract's address.`,
    );
  }
  if (status === "passed") throw new UsageError("This address has already passed, and can pass only once.");
  if (status === "pending") {
    console.error("This address already has a request open, so no new one is made and no new input is sent.");
    return undefined;
  }
  if (status === "undelivered") {
    console.error("This address has passed, but the pass was not delivered. Trying again.");
    await client.deliver({ validationId }, withProgress);
    return undefined;
  }
  await requireActive(client, validationId);
  const sent = await client.claim({ validationId, input: await encode(instance) }, withProgress);
  console.error(`Made the request ${sent.requestId}.`);
  return sent;
}

/** The oracle contract takes a request that cannot be paid, and the claimer would lose its gas and fee. */
async function requireActive(client: Client, validationId: bigint): Promise<void> {
  if (validationId >= FIRST_DIRECT_ID) return;
  const challenge = await client.getChallenge(validationId).catch((error: unknown) => {
    if (!(error instanceof OtherManagerError)) throw error;
  });
  if (!challenge || challenge.state === "active") return;
  const why =
    challenge.state === "upcoming"
      ? `does not start until ${formatTime(challenge.startTime)}`
      : challenge.state === "full"
        ? "has paid all its places"
        : "is over";
  throw new UsageError(`Challenge ${validationId} ${why}, so no request was made.`);
}

async function inputOf({ validationId, configHash }: Instance, flags: ClaimFlags): Promise<string> {
  const values = readInputs(flags.input ?? []);
  if (flags.config !== undefined) {
    const config = await readConfig(flags.config);
    if (config.hash === configHash) return encodeInput(config.input, values);
    throw new UsageError(
      `${flags.config} is not the config of instance ${validationId}. Get the current one, or use --url.`,
    );
  }
  if (flags.url !== undefined) {
    const served = await fetchInput(flags.url, validationId);
    if ((served.configHash ?? configHash) === configHash) return encodeInput(served.input, values);
    throw new UsageError(
      `The service has another config for instance ${validationId} than the chain. Check --url, or try later.`,
    );
  }
  if (flags.input) throw new UsageError("--input needs the input's types. Add --config FILE or --url SERVICE.");
  return "0x";
}

function showProgress(): (progress: ResultProgress) => void {
  let shown: ResultProgress | undefined;
  return (progress) => {
    if (shown?.step === progress.step && progress.elapsedMs - shown.elapsedMs < PROGRESS_EVERY_MS) return;
    shown = progress;
    console.error(`${PROGRESS[progress.step]}… (${Math.round(progress.elapsedMs / 1000)} s)`);
  };
}

function describe({ outcome, delivered, deliveryProblem }: ClaimResult, validationId: bigint): string {
  if (outcome === "fail") return "Failed. You may ask again.";
  if (outcome === "error") return "The oracle could not judge the request. Ask again later; a fee is credited back.";
  if (outcome === "expired") return "The request expired without a result. Ask again; a fee is credited back.";
  if (outcome === "replaced") return "The request did not pass, and this address has made another since.";
  const isChallenge = validationId < FIRST_DIRECT_ID;
  if (delivered) return isChallenge ? "Passed, and paid." : "Passed.";
  return `Passed, but not ${isChallenge ? "paid" : "delivered"}. ${deliveryProblem} Claim again to retry the delivery.`;
}
