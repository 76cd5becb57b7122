import { Button, Group, Stack, Text } from "@mantine/core";
import { useClipboard } from "@mantine/hooks";
import { Check, Link2 } from "lucide-react";
import type { InstanceChallenge, InstanceInfo } from "validator-oracle/client";
import { asSentence, formatCount, formatTokens, nameOf, offererOf, titleOf } from "../format.js";
import { Facts, Page, Panel, Stat } from "../parts/layout.js";
import { Loaded, NotFound } from "../parts/states.js";
import { Hex, StateBadge, useNow } from "../parts/values.js";
import { hasStatus, useInstance } from "../service.js";
import { ClaimPanel } from "./claim-panel.js";
import { Leaderboard, RecentClaims } from "./standings.js";
import { timeLeftOf } from "./time-left.js";

export function ChallengePage({ validationId }: { validationId: string }) {
  const instance = useInstance(validationId, 3000);
  if (!instance.data && (hasStatus(instance.error, 404) || hasStatus(instance.error, 400))) return <NotFound />;
  return (
    <Stack>
      <Loaded query={instance}>{(found) => <Challenge instance={found} />}</Loaded>
    </Stack>
  );
}

function Challenge({ instance }: { instance: InstanceInfo }) {
  const { validationId, challenge, description, validator, configHash } = instance;
  const { copy, copied } = useClipboard();
  const above = (
    <Group gap="xs">
      {challenge && <StateBadge state={challenge.state} />}
      <Text size="sm" c="dimmed">
        {nameOf(validationId)} · {offererOf(instance)}
      </Text>
    </Group>
  );
  const share = isSecureContext && (
    <Button
      variant="default"
      leftSection={copied ? <Check size={16} /> : <Link2 size={16} />}
      onClick={() => copy(location.href)}
    >
      {copied ? "Copied" : "Copy link"}
    </Button>
  );
  return (
    <Page title={titleOf(instance)} above={above} actions={share}>
      {challenge && <Offer challenge={challenge} />}
      <div className="columns claim-columns">
        <Panel title="The rule">
          <Text size="lg">
            <bdi>
              {description
                ? asSentence(description)
                : "The organization has not registered this rule's config here yet."}
            </bdi>
          </Text>
          <Facts of={{ Validator: validator, Config: <Hex value={configHash} /> }} />
        </Panel>
        <ClaimPanel instance={instance} />
        <Stack gap={20}>
          <Leaderboard validationId={validationId} />
          <RecentClaims validationId={validationId} />
        </Stack>
      </div>
    </Page>
  );
}

function Offer({ challenge }: { challenge: InstanceChallenge }) {
  const { reward, token, places, claimed } = challenge;
  return (
    <dl className="panel stats">
      <Stat
        label="Reward"
        value={formatTokens(reward, challenge)}
        note={
          <>
            Token <Hex value={token} kind="address" />
          </>
        }
      />
      <Stat
        label="Places left"
        value={`${formatCount(places - claimed)} of ${formatCount(places)}`}
        note="One for each address"
      />
      <Stat {...timeLeftOf(challenge, useNow())} />
    </dl>
  );
}
