import { formatTime } from "../../sdk/client/reverts.js";
import { integer } from "../../settings/setting.js";
import { print } from "../output.js";
import { organizationOf, readConfigArgument } from "./config-argument.js";
import { withClient, withProgress } from "./connect.js";
import type { ChainFlags } from "./flags.js";
import { formatTokens, table } from "./text.js";
import { amount, id, readArgument, time } from "./values.js";

export interface CreateFlags extends ChainFlags {
  token: string;
  reward: string;
  places: string;
  start?: string;
  end: string;
  organization?: string;
}

export async function create(given: string, flags: CreateFlags): Promise<void> {
  const config = await readConfigArgument(given);
  const organization = organizationOf(config, flags.organization);
  const maxClaims = BigInt(readArgument("--places", flags.places, integer(1, Number.MAX_SAFE_INTEGER)));

  await withClient(flags, "ORG_PRIVATE_KEY", async (client) => {
    const [token, now] = await Promise.all([client.getToken(flags.token), client.getTime()]);
    const reward = readArgument("--reward", flags.reward, amount(token.decimals ?? 0));
    const startTime = flags.start === undefined ? now : readArgument("--start", flags.start, time(now, "00:00:00"));
    const endTime = readArgument("--end", flags.end, time(startTime, "23:59:59"));
    const terms = { ...config, organization, token: token.address, reward, maxClaims, startTime, endTime };
    const made = await client.createChallenge(terms, withProgress);
    const lines = [
      `Created challenge ${made.id}: ${formatTokens(reward, token)} each for ${maxClaims} places,`,
      `from ${formatTime(startTime)} to ${formatTime(endTime)}. ${formatTokens(reward * maxClaims, token)} are in escrow.`,
      `Once the service has the config, anyone can claim: validator-oracle claim ${made.id}`,
    ];
    print(flags, { ...terms, ...made }, lines.join("\n"));
  });
}

export async function show(given: string, flags: ChainFlags): Promise<void> {
  const challengeId = readArgument("The challenge", given, id);
  await withClient(flags, undefined, async (client) => {
    const challenge = await client.getChallenge(challengeId);
    const [token, instance] = await Promise.all([client.getToken(challenge.token), client.getInstance(challengeId)]);
    const rows = {
      challenge: challenge.id,
      organization: challenge.organization,
      state: challenge.state,
      reward: `${formatTokens(challenge.reward, token)} (${token.address})`,
      paid: `${challenge.claims} of ${challenge.maxClaims} places`,
      period: `${formatTime(challenge.startTime)} to ${formatTime(challenge.endTime)}`,
      "pays until": formatTime(challenge.paysUntil),
      funder: challenge.funder,
      config: instance?.configHash ?? `none here; its validator is ${challenge.validator}`,
    };
    print(flags, { ...challenge, configHash: instance?.configHash ?? null }, table(rows));
  });
}

export async function end(given: string, flags: ChainFlags): Promise<void> {
  const challengeId = readArgument("The challenge", given, id);
  await withClient(flags, "ORG_PRIVATE_KEY", async (client) => {
    const challenge = await client.getChallenge(challengeId);
    const token = await client.getToken(challenge.token);
    const ended = await client.endChallenge(challengeId, withProgress);
    const refund = formatTokens(ended.refund, token);
    print(flags, ended, `Ended challenge ${challengeId}. ${refund} went back to ${challenge.funder}.`);
  });
}
