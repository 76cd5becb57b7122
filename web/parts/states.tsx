import { Alert, Button, Skeleton, Stack, Text, ThemeIcon } from "@mantine/core";
import type { UseQueryResult } from "@tanstack/react-query";
import { CircleAlert, Compass, type LucideIcon } from "lucide-react";
import { Component, type ReactNode } from "react";
import { Link } from "wouter";
import { isRecord } from "../../src/json.js";
import { Page, Panel } from "./layout.js";

/** A wallet throws plain objects, and ethers' own `message` is a dump of the call. */
function wordsOf(error: unknown): string {
  if (!isRecord(error)) return String(error);
  if (error.code === 4001 || error.code === "ACTION_REJECTED")
    return "You declined in the wallet. Nothing was changed.";
  return String(error.shortMessage ?? error.message);
}

export function Failure({ error, title, retry }: { error: unknown; title?: string; retry?: () => unknown }) {
  if (!error) return null;
  return (
    <Alert color="red" title={title} icon={<CircleAlert size={18} />}>
      <Stack gap="xs" align="flex-start">
        {wordsOf(error)}
        {retry && (
          <Button size="xs" variant="default" onClick={retry}>
            Try again
          </Button>
        )}
      </Stack>
    </Alert>
  );
}

export function Loading() {
  return (
    <Stack gap="sm" role="status" aria-label="Loading">
      {["45%", "100%", "80%"].map((width) => (
        <Skeleton key={width} height={20} width={width} />
      ))}
    </Stack>
  );
}

/** What was last loaded stays on the page through an outage, marked as such. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}) {
  const { data, error, refetch } = query;
  if (data === undefined)
    return error ? <Failure title="This could not be loaded" error={error} retry={refetch} /> : <Loading />;
  return (
    <>
      <Failure title="What you see may be out of date" error={error} retry={refetch} />
      {children(data)}
    </>
  );
}

export function Empty({
  icon: Icon,
  title,
  children,
  action,
}: {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
  action?: ReactNode;
}) {
  return (
    <Stack align="center" ta="center" gap={6} py="xl">
      <ThemeIcon variant="light" size={44} radius="xl" mb={6}>
        <Icon size={20} />
      </ThemeIcon>
      <Text fw={600}>{title}</Text>
      <Text size="sm" c="dimmed" maw={420} mb={action ? "sm" : 0}>
        {children}
      </Text>
      {action}
    </Stack>
  );
}

export function NotFound() {
  return (
    <Page title="Not found">
      <Panel>
        <Empty
          icon={Compass}
          title="There is nothing at this address"
          action={
            <Button component={Link} href="/">
              See the challenges
            </Button>
          }
        >
          Check the link with whoever gave it to you.
        </Empty>
      </Panel>
    </Page>
  );
}

/** Keeps a page that throws, or whose script an upgrade has replaced, from leaving the window blank. */
export class CrashBoundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError = (error: unknown) => ({ error });

  override render() {
    const { error } = this.state;
    return error ? (
      <Failure title="This page stopped working" error={error} retry={() => location.reload()} />
    ) : (
      this.props.children
    );
  }
}
