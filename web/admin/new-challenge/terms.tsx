import { SimpleGrid, Text, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { isAddress } from "ethers";
import { useState } from "react";
import { type NewChallenge, UsageError } from "validator-oracle/client";
import { formatTokens } from "../../format.js";
import { publicApi, useInfo } from "../../service.js";
import { useSession } from "../session.js";

const USUAL_DAYS = 30;

/** As a `datetime-local` field has it. */
function localTime(ms: number): string {
  return new Date(ms - new Date(ms).getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** Whole tokens as base units. It never rounds. */
function unitsOf(text: string, decimals: number): bigint | undefined {
  const [, whole, fraction = ""] = /^(\d{1,60})(?:\.(\d+))?$/.exec(text.trim()) ?? [];
  if (whole === undefined || fraction.length > decimals) return undefined;
  return BigInt(whole + fraction.padEnd(decimals, "0")) || undefined;
}

/** The token of the organization's last challenge. On a test chain, anyone's will do. */
function useUsualToken(organization: string): string | undefined {
  const { devWallet } = useInfo();
  return useQuery({
    queryKey: ["usual-token", organization],
    staleTime: "static",
    async queryFn() {
      const [last] = (await publicApi.listInstances({ organization: devWallet ? undefined : organization, limit: 1 }))
        .items;
      return (last && (await publicApi.getInstance(last.validationId)).challenge?.token) ?? "";
    },
  }).data;
}

/** The form for what a challenge offers. `read` gives it for the chain client, or throws what is wrong. */
export function useTerms(organization: string) {
  const { client } = useSession().wallet;
  const usualToken = useUsualToken(organization);
  const [typed, setTyped] = useState(() => ({
    token: undefined as string | undefined,
    reward: "",
    places: "",
    start: "",
    end: localTime(Date.now() + USUAL_DAYS * 86_400_000),
  }));
  const address = (typed.token ?? usualToken ?? "").trim();
  const token = useQuery({
    queryKey: ["token", address],
    queryFn: () => client.getToken(address),
    enabled: isAddress(address),
  });
  const decimals = token.data ? (token.data.decimals ?? 0) : undefined;
  const reward = unitsOf(typed.reward, decimals ?? 18);
  const maxClaims = unitsOf(typed.places, 0);
  const [startTime, endTime] = [typed.start ? Date.parse(typed.start) / 1000 : undefined, Date.parse(typed.end) / 1000];

  const flaws = {
    token: isAddress(address) ? token.error?.message : address && "Give the token's address: 0x and 40 hex digits.",
    reward: typed.reward && !reward && `Give an amount above 0, with at most ${decimals ?? 18} decimal places.`,
    places: typed.places && !maxClaims && "Give a whole number above 0.",
    start: undefined,
    end: endTime <= (startTime ?? Date.now() / 1000) && "The end must come after the start.",
  };
  const field = (name: keyof typeof typed) => ({
    required: name !== "start",
    withAsterisk: false,
    value: name === "token" ? address : typed[name],
    error: flaws[name],
    onChange: ({ target }: { target: { value: string } }) => setTyped({ ...typed, [name]: target.value }),
  });

  const fields = (
    <>
      <TextInput
        label="Token"
        placeholder="0x…"
        spellCheck={false}
        description={
          token.data?.symbol ? (
            <>
              Rewards are paid in <bdi>{token.data.symbol}</bdi>.
            </>
          ) : (
            "The ERC-20 token that is paid."
          )
        }
        {...field("token")}
      />
      <SimpleGrid cols={2} spacing="sm">
        <TextInput label="Reward" inputMode="decimal" description="For each claimer." {...field("reward")} />
        <TextInput label="Places" inputMode="numeric" description="How many are paid." {...field("places")} />
      </SimpleGrid>
      <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="sm">
        <TextInput label="Starts" type="datetime-local" description="Left empty, it starts now." {...field("start")} />
        <TextInput label="Ends" type="datetime-local" description="In your time zone." {...field("end")} />
      </SimpleGrid>
      {token.data && reward && maxClaims && (
        <Text size="sm">
          You put{" "}
          <b>
            <bdi>{formatTokens(reward * maxClaims, token.data)}</bdi>
          </b>{" "}
          in escrow. What is not claimed can be taken back after the end.
        </Text>
      )}
    </>
  );

  async function read(): Promise<Omit<NewChallenge, "configHash">> {
    // The reward is worked out from the token's own decimals, never from the guess that the form shows meanwhile.
    const exact = unitsOf(typed.reward, (await client.getToken(address)).decimals ?? 0);
    if (!exact || !maxClaims || flaws.end) throw new UsageError("Correct the marked fields first.");
    return { organization, token: address, reward: exact, maxClaims, startTime, endTime };
  }
  return { fields, read };
}
