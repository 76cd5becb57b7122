import { Alert, Code, Group, Text } from "@mantine/core";
import { CopyIcon } from "../parts/values.js";

/** A value that the service gives only when it is made. */
export function ShownOnce({ what, value }: { what: string; value: string | undefined }) {
  if (value === undefined) return null;
  return (
    <Alert color="teal" title={`Copy the ${what} now`}>
      <Text size="sm" mb="xs">
        It is not shown again.
      </Text>
      <Group gap="xs" wrap="nowrap">
        <Code p="xs">{value}</Code>
        <CopyIcon value={value} label={`Copy the ${what}`} />
      </Group>
    </Alert>
  );
}
