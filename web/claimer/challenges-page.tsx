import { Badge, Button, Group, Progress, SimpleGrid, Skeleton, Text, Title } from "@mantine/core";
import { Trophy } from "lucide-react";
import type { InstanceChallenge, ListedInstance } from "validator-oracle/client";
import { Link } from "wouter";
import { asSentence, formatCount, formatTokens, nameOf, titleOf } from "../format.js";
import { Page, Panel } from "../parts/layout.js";
import { Paged } from "../parts/rows.js";
import { Empty } from "../parts/states.js";
import { StateBadge, useNow } from "../parts/values.js";
import { publicApi, useInstance } from "../service.js";
import { timeLeftOf } from "./time-left.js";

export function ChallengesPage() {
  const create = (
    <Button component={Link} href="/admin" variant="default">
      Offer a challenge
    </Button>
  );
  return (
    <Page
      title="Challenges"
      about="Meet a challenge's rule and ask to be judged. If you pass, its contract pays you."
      actions={create}
    >
      <Paged
        name={["instances"]}
        load={(cursor) => publicApi.listInstances({ cursor, limit: 12 })}
        refreshMs={5000}
        empty={
          <Panel>
            <Empty icon={Trophy} title="No challenges yet">
              When an organization offers a reward, it appears here.
            </Empty>
          </Panel>
        }
      >
        {({ items }) => (
          <SimpleGrid cols={{ base: 1, sm: 2, md: 3 }} spacing={20}>
            {items.map((instance) => (
              <Card key={instance.validationId} instance={instance} />
            ))}
          </SimpleGrid>
        )}
      </Paged>
    </Page>
  );
}

function Card({ instance }: { instance: ListedInstance }) {
  const { validationId, organization, description, validator } = instance;
  const { data, isPending } = useInstance(validationId);
  return (
    <Link href={`/challenges/${validationId}`} className="panel">
      <Group justify="space-between" wrap="nowrap" mih={20}>
        <Text size="xs" c="dimmed" truncate>
          {nameOf(validationId)} · <bdi>{data?.organizationName ?? `Organization ${organization}`}</bdi>
        </Text>
        {data?.challenge ? (
          <StateBadge state={data.challenge.state} />
        ) : (
          validator && <Badge color="gray">{validator}</Badge>
        )}
      </Group>
      <Title order={2} lineClamp={2}>
        <bdi>{titleOf(instance)}</bdi>
      </Title>
      <Text size="sm" c="dimmed" lineClamp={3} mb="auto">
        {description ? asSentence(description) : "Its config is not registered here yet."}
      </Text>
      {isPending ? <Skeleton height={76} /> : data?.challenge && <Offer challenge={data.challenge} />}
    </Link>
  );
}

function Offer({ challenge }: { challenge: InstanceChallenge }) {
  const { reward, places, claimed } = challenge;
  const { phrase } = timeLeftOf(challenge, useNow());
  return (
    <div>
      <Text fz={22} fw={650} lts="-0.02em" mt={4} truncate>
        <bdi>{formatTokens(reward, challenge)}</bdi>
      </Text>
      <Progress value={(100 * claimed) / places} size={4} my={8} aria-label="Places taken" />
      <Group justify="space-between" fz="xs" c="dimmed" gap={4}>
        <span>
          {formatCount(places - claimed)} of {formatCount(places)} places left
        </span>
        <span>{phrase}</span>
      </Group>
    </div>
  );
}
