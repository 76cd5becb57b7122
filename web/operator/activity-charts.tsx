import { Box, ColorSwatch, Group, SegmentedControl, SimpleGrid, Stack, Text, Title } from "@mantine/core";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import type { Activity, ActivityBucket, Api } from "validator-oracle/client";
import { formatCount, formatDelay, formatTime } from "../format.js";
import { Panel } from "../parts/layout.js";
import { Loaded } from "../parts/states.js";

interface Series {
  label: string;
  color: string;
  /** Its part of a bar's height. */
  heightOf: (bucket: ActivityBucket) => number;
  /** Its figure for some buckets together. */
  figureOf: (buckets: ActivityBucket[]) => string;
}

const SPANS = { minute: "60 minutes", hour: "24 hours", day: "30 days" };

const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);
const settledOf = ({ pass, fail, error }: ActivityBucket) => pass + fail + error;

const OUTCOMES = Object.entries({ pass: "Pass", fail: "Fail", error: "Error", expired: "Expired" }).map(
  ([name, label]): Series => {
    const heightOf = (bucket: ActivityBucket) => bucket[name as "pass" | "fail" | "error" | "expired"];
    return { label, color: `var(--${name})`, heightOf, figureOf: (buckets) => formatCount(sum(buckets.map(heightOf))) };
  },
);

const DELAYS: Series[] = [
  {
    label: "Mean",
    color: "var(--mantine-color-brand-5)",
    heightOf: ({ meanDelayMs }) => meanDelayMs ?? 0,
    figureOf(buckets) {
      const totalMs = sum(buckets.map((bucket) => (bucket.meanDelayMs ?? 0) * settledOf(bucket)));
      return formatDelay(totalMs / (sum(buckets.map(settledOf)) || 1));
    },
  },
  {
    label: "Longest",
    color: "var(--mantine-color-brand-2)",
    heightOf: ({ meanDelayMs, maxDelayMs }) => (maxDelayMs ?? 0) - (meanDelayMs ?? 0),
    figureOf: (buckets) => formatDelay(Math.max(...buckets.map(({ maxDelayMs }) => maxDelayMs ?? 0))),
  },
];

export function ActivityCharts({ api }: { api: Api }) {
  const [bucket, setBucket] = useState<Activity["bucket"]>("minute");
  const query = useQuery({
    queryKey: ["activity", bucket],
    queryFn: () => api.getActivity(bucket),
    refetchInterval: 10_000,
    placeholderData: keepPreviousData,
  });
  const spans = Object.entries(SPANS).map(([value, label]) => ({ value: value as Activity["bucket"], label }));
  return (
    <Panel
      title="Activity"
      about="A delay runs from seeing a request to seeing its result on chain."
      actions={
        <SegmentedControl size="xs" aria-label="Span of time" data={spans} value={bucket} onChange={setBucket} />
      }
    >
      <Loaded query={query}>
        {(activity) => (
          <SimpleGrid cols={{ base: 1, sm: 2 }} spacing="xl">
            <Bars title="Outcomes" activity={activity} series={OUTCOMES} format={formatCount} />
            <Bars title="Delay" activity={activity} series={DELAYS} format={formatDelay} />
          </SimpleGrid>
        )}
      </Loaded>
    </Panel>
  );
}

function Bars({
  title,
  activity: { bucket, items },
  series,
  format,
}: {
  title: string;
  activity: Activity;
  series: Series[];
  format: (top: number) => string;
}) {
  const top = Math.max(...items.map((item) => sum(series.map(({ heightOf }) => heightOf(item)))));
  const inWords = (buckets: ActivityBucket[]) =>
    series.map(({ label, figureOf }) => `${label} ${figureOf(buckets)}`).join(", ");
  return (
    <Stack gap={4}>
      <Group justify="space-between" align="baseline">
        <Title order={3}>{title}</Title>
        <Text size="xs" c="dimmed">
          {top === 0 ? "Nothing in this span" : `Top: ${format(top)}`}
        </Text>
      </Group>
      <div className="bars" role="img" aria-label={`${title} in the last ${SPANS[bucket]}: ${inWords(items)}`}>
        {items.map((item) => (
          <div key={item.startsAt} title={`${formatTime(item.startsAt)}: ${inWords([item])}`}>
            {series.map(({ label, color, heightOf }) => (
              <Box key={label} bg={color} h={`${(100 * heightOf(item)) / (top || 1)}%`} />
            ))}
          </div>
        ))}
      </div>
      <Group justify="space-between" fz="xs" c="dimmed">
        <span>{SPANS[bucket]} ago</span>
        <span>now</span>
      </Group>
      <Group gap="4px 16px" mt={6}>
        {series.map(({ label, color, figureOf }) => (
          <Group key={label} gap={6} fz="sm">
            <ColorSwatch color={color} size={10} withShadow={false} />
            {label} <b>{figureOf(items)}</b>
          </Group>
        ))}
      </Group>
    </Stack>
  );
}
