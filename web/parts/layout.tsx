import { Group, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { Fragment, type ReactNode, useId } from "react";

interface Headed {
  about?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, above, about, actions, children }: Headed & { title: string; above?: ReactNode }) {
  useDocumentTitle(`${title} · Validator Oracle`);
  return (
    <Stack gap={20}>
      <Group justify="space-between" align="flex-end" mb={4}>
        <Stack gap={6} flex="1 1 320px">
          {above}
          <Title order={1}>
            <bdi>{title}</bdi>
          </Title>
          {about && (
            <Text c="dimmed" size="sm" maw={640}>
              {about}
            </Text>
          )}
        </Stack>
        {actions}
      </Group>
      {children}
    </Stack>
  );
}

export function Panel({ title, about, actions, children }: Headed & { title?: string }) {
  const id = useId();
  return (
    <Stack component="section" className="panel" aria-labelledby={title && id}>
      {title && (
        <Group justify="space-between" align="flex-start" gap="sm">
          <Stack gap={2} flex="1 1 160px">
            <Title order={2} id={id}>
              {title}
            </Title>
            {about && (
              <Text size="sm" c="dimmed">
                {about}
              </Text>
            )}
          </Stack>
          {actions}
        </Group>
      )}
      {children}
    </Stack>
  );
}

/** A page of one narrow panel, for what stands between the user and the page that they asked for. */
export function Doorway({ title, children }: { title: string; children: ReactNode }) {
  useDocumentTitle(`${title} · Validator Oracle`);
  return (
    <Stack className="panel" maw={460} mx="auto" mt="5vh" p="xl">
      <Title order={1} fz={22}>
        {title}
      </Title>
      {children}
    </Stack>
  );
}

/** One figure, inside a `dl` of the class `stats`. */
export function Stat({ label, value, note }: { label: string; value: ReactNode; note?: ReactNode }) {
  return (
    <div>
      <Text component="dt" size="sm" c="dimmed">
        {label}
      </Text>
      <dd>
        <Text fz={{ base: 20, sm: 24 }} fw={650} lh={1.4} lts="-0.02em">
          <bdi>{value}</bdi>
        </Text>
        {note && (
          <Text component="div" size="xs" c="dimmed">
            {note}
          </Text>
        )}
      </dd>
    </div>
  );
}

/** Labelled values. One that is empty is left out. */
export function Facts({ of }: { of: Record<string, ReactNode> }) {
  return (
    <dl className="facts">
      {Object.entries(of).map(
        ([label, value]) =>
          value && (
            <Fragment key={label}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </Fragment>
          ),
      )}
    </dl>
  );
}
