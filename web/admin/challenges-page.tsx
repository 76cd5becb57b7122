import { Anchor, Badge, Button, Group, Text } from "@mantine/core";
import { Plus, Trophy } from "lucide-react";
import type { ReactNode } from "react";
import type { InstanceChallenge, ListedInstance } from "validator-oracle/client";
import { Link } from "wouter";
import { formatCount, formatTokens, nameOf, titleOf } from "../format.js";
import { Confirmed } from "../parts/action.js";
import { Page, Panel } from "../parts/layout.js";
import { type Column, Paged, Rows } from "../parts/rows.js";
import { Empty } from "../parts/states.js";
import { StateBadge } from "../parts/values.js";
import { publicApi, useInstance } from "../service.js";
import { useSession } from "./session.js";

function OfChallenge({ id, show }: { id: string; show: (challenge: InstanceChallenge) => ReactNode }) {
  const challenge = useInstance(id, 10_000).data?.challenge;
  return challenge && show(challenge);
}

const ofChallenge = (label: string, show: (challenge: InstanceChallenge) => ReactNode): Column<ListedInstance> => ({
  label,
  cell: ({ validationId }) => <OfChallenge id={validationId} show={show} />,
});

export function ChallengesPage({ organization }: { organization: string }) {
  const create = (
    <Button component={Link} href={`/admin/${organization}/new`} leftSection={<Plus size={16} />}>
      New challenge
    </Button>
  );
  return (
    <Page title="Challenges" about="Each has a page of its own, to share with claimers." actions={create}>
      <Panel>
        <Paged
          name={["instances", organization]}
          load={(cursor) => publicApi.listInstances({ organization, cursor, limit: 15 })}
          refreshMs={3000}
          empty={
            <Empty icon={Trophy} title="No challenges yet">
              Say what earns a reward, try it on an address, and put the rewards in escrow. It takes a few minutes.
            </Empty>
          }
        >
          {({ items }) => (
            <Rows
              rows={items}
              keyOf={({ validationId }) => validationId}
              columns={[
                { label: "Title", wide: true, cell: (instance) => <Named instance={instance} /> },
                ofChallenge("State", ({ state }) => <StateBadge state={state} />),
                ofChallenge("Reward", (challenge) => <bdi>{formatTokens(challenge.reward, challenge)}</bdi>),
                ofChallenge("Paid", ({ claimed, places }) => `${formatCount(claimed)} of ${formatCount(places)}`),
                { label: "", cell: (instance) => <Actions instance={instance} /> },
              ]}
            />
          )}
        </Paged>
      </Panel>
    </Page>
  );
}

function Named({ instance }: { instance: ListedInstance }) {
  const { validationId, validator } = instance;
  return (
    <div>
      <Anchor inherit fw={550} component={Link} href={`/challenges/${validationId}`}>
        <bdi>{titleOf(instance)}</bdi>
      </Anchor>
      <Text component="div" size="xs" c="dimmed">
        {nameOf(validationId)} · {validator ?? <Badge color="yellow">Config not registered</Badge>}
      </Text>
    </div>
  );
}

function Actions({ instance: { validationId, organization, configHash } }: { instance: ListedInstance }) {
  const { client } = useSession().wallet;
  const link = { size: "compact-sm", variant: "subtle", component: Link };
  const end = (challenge: InstanceChallenge) =>
    (challenge.state === "over" || challenge.state === "upcoming") && (
      <Confirmed
        verb="End"
        what={`challenge ${validationId}`}
        run={(sending) => client.endChallenge(validationId, sending)}
      >
        Whoever funded it gets back{" "}
        {formatTokens(BigInt(challenge.reward) * BigInt(challenge.places - challenge.claimed), challenge)}.
      </Confirmed>
    );
  return (
    <Group gap={2} className="row-buttons">
      <Button {...link} href={`/admin/${organization}/claims?instance=${validationId}`}>
        Claims
      </Button>
      <Button {...link} href={`/admin/${organization}/new?instance=${validationId}&config=${configHash}`}>
        Change rule
      </Button>
      <OfChallenge id={validationId} show={end} />
    </Group>
  );
}
