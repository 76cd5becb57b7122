import { Code, Group, Stack, Text } from "@mantine/core";
import { Check, X } from "lucide-react";
import { isRecord } from "../../src/json.js";

const show = (value: unknown) => (typeof value === "string" ? value : JSON.stringify(value));

/** A reply is indented only where that changes nothing else: reading it as JSON may round a number. */
function indented(reply: string): string {
  try {
    const parsed: unknown = JSON.parse(reply);
    return JSON.stringify(parsed) === reply.trim() ? JSON.stringify(parsed, null, 2) : reply;
  } catch {
    return reply;
  }
}

function Block({ label, text }: { label: string; text: string }) {
  return (
    <div>
      <Text size="sm" fw={600} mb={4}>
        {label}
      </Text>
      <pre className="code" tabIndex={0} aria-label={label}>
        {text}
      </pre>
    </div>
  );
}

function Test({ test: { path, found, ...wanted }, held }: { test: Record<string, unknown>; held: boolean }) {
  const words = Object.entries(wanted).map(([name, value]) => ` ${name} ${show(value)}`);
  return (
    <Group gap={6} fz="sm">
      {held ? <Check size={16} color="var(--pass)" /> : <X size={16} color="var(--fail)" />}
      <Code>{show(path) + words.join(",")}</Code>
      {found === undefined || found === null ? (
        "found no value"
      ) : (
        <span>
          found <Code>{show(found)}</Code>
        </span>
      )}
    </Group>
  );
}

/** What a validator saw. The tests of `expect` and an API's reply are picked out; anything else is shown as it is. */
export function Evidence({ evidence }: { evidence: Record<string, unknown> }) {
  const rest = { ...evidence };
  const { test, found, tests, reply, status } = evidence;
  const decided = isRecord(test) ? [{ ...test, found }] : [];
  const held = Array.isArray(tests) && tests.every(isRecord) ? tests : [];
  const picked = [
    decided.length > 0 && ["test", "found"],
    held.length > 0 && ["tests"],
    typeof reply === "string" && ["reply", "status"],
  ];
  for (const name of picked.flat()) if (name) delete rest[name];

  return (
    <Stack gap="sm">
      {decided.length + held.length > 0 && (
        <Stack gap={4}>
          <Text size="sm" fw={600}>
            {decided.length > 0 ? "The test that decided" : "Every test held"}
          </Text>
          {[...decided, ...held].map((one, at) => (
            <Test key={at} test={one} held={at >= decided.length} />
          ))}
        </Stack>
      )}
      {typeof reply === "string" && (
        <Block
          label={typeof status === "number" ? `Reply (HTTP ${status})` : "Reply"}
          text={indented(reply) || "(empty)"}
        />
      )}
      {Object.keys(rest).length > 0 && <Block label="Evidence" text={JSON.stringify(rest, null, 2)} />}
    </Stack>
  );
}
