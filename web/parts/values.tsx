import { ActionIcon, Anchor, Badge, Group, Text } from "@mantine/core";
import { useClipboard, useInterval } from "@mantine/hooks";
import { Check, Copy } from "lucide-react";
import { useState } from "react";
import type { ChallengeState, RequestInfo } from "validator-oracle/client";
import { formatSpan, formatTime, isChallenge, shorten } from "../format.js";
import { useInfo } from "../service.js";

export function CopyIcon({ value, label }: { value: string; label: string }) {
  const { copy, copied } = useClipboard();
  // A browser has no clipboard for a page over plain HTTP.
  if (!isSecureContext) return null;
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      size="sm"
      c="dimmed"
      aria-label={copied ? "Copied" : label}
      onClick={() => copy(value)}
    >
      {copied ? <Check size={14} /> : <Copy size={14} />}
    </ActionIcon>
  );
}

/** An address or a hash, shortened. With `kind` it links to the chain's explorer, where there is one. */
export function Hex({ value, kind }: { value: string; kind?: "address" | "tx" }) {
  const { explorer } = useInfo();
  const look = { ff: "monospace", fz: 13, title: value, children: shorten(value) };
  return (
    <Group component="span" className="hex" display="inline-flex" gap={2} wrap="nowrap">
      {explorer && kind ? (
        <Anchor href={`${explorer}/${kind}/${value}`} target="_blank" rel="noreferrer" {...look} />
      ) : (
        <Text span {...look} />
      )}
      <CopyIcon value={value} label={`Copy ${shorten(value)}`} />
    </Group>
  );
}

/** Seconds since 1970, kept current. */
export function useNow(): number {
  const [now, setNow] = useState(Date.now);
  useInterval(() => setNow(Date.now()), 1000, { autoInvoke: true });
  return now / 1000;
}

export function Ago({ time }: { time: string }) {
  const seconds = useNow() - Date.parse(time) / 1000;
  return (
    <time dateTime={time} title={formatTime(time)}>
      {seconds < 60 ? "just now" : `${formatSpan(seconds)} ago`}
    </time>
  );
}

const STATES: Record<ChallengeState, [string, string]> = {
  upcoming: ["Upcoming", "brand"],
  active: ["Active", "teal"],
  full: ["Full", "gray"],
  closing: ["Closing", "yellow"],
  over: ["Over", "gray"],
  ended: ["Ended", "gray"],
};

export function StateBadge({ state }: { state: ChallengeState }) {
  return <Badge color={STATES[state][1]}>{STATES[state][0]}</Badge>;
}

function standingOf({ state, outcome, paid, validationId }: RequestInfo): [string, string] {
  if (state === "settled" && outcome === "pass") {
    if (validationId === null || !isChallenge(validationId))
      return paid ? ["Passed", "teal"] : ["Not delivered", "yellow"];
    return paid ? ["Paid", "teal"] : ["Not paid", "yellow"];
  }
  if (state === "settled") return outcome === "fail" ? ["Failed", "red"] : ["Error", "yellow"];
  if (state === "seen" || state === "judging") return ["Judging", "brand"];
  if (state === "judged" || state === "batched") return ["Submitting", "brand"];
  if (state === "held") return ["Held", "yellow"];
  return [{ expired: "Expired", superseded: "Superseded", dropped: "Dropped" }[state], "gray"];
}

export function RequestBadge({ request }: { request: RequestInfo }) {
  const [label, color] = standingOf(request);
  return <Badge color={color}>{label}</Badge>;
}
