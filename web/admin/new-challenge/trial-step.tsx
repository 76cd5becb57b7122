import { Alert, Button, Group, Stack, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import { CircleCheck, CircleX, TriangleAlert } from "lucide-react";
import type { DryRun } from "validator-oracle/client";
import { asSentence } from "../../format.js";
import { Form } from "../../parts/action.js";
import { useInputFields } from "../../parts/input-fields.js";
import { Panel } from "../../parts/layout.js";
import { Failure } from "../../parts/states.js";
import { Evidence } from "../evidence.js";
import { useSession } from "../session.js";
import type { Draft } from "./draft.js";

const VERDICTS = {
  pass: { color: "teal", title: "This address would pass", icon: <CircleCheck size={18} /> },
  fail: { color: "red", title: "This address would fail", icon: <CircleX size={18} /> },
  error: { color: "yellow", title: "It could not be judged", icon: <TriangleAlert size={18} /> },
};

export function TrialStep({ draft }: { draft: Draft }) {
  const { api, wallet } = useSession();
  const [claimer, setClaimer] = useInputState(wallet.address);
  const input = useInputFields(draft.lastValid?.input ?? []);
  const run: DryRun = { config: draft.text, claimer: claimer.trim(), input: input.values, secrets: draft.secrets };
  const { mutate, isPending, error, data, variables } = useMutation({ mutationFn: api.dryRun });
  // A verdict on an earlier text or address would mislead.
  const isCurrent = JSON.stringify(variables) === JSON.stringify(run);

  return (
    <Panel title="2. Try it" about="Judges one address now, as a claim would be. Nothing is stored or paid.">
      <Form onSubmit={() => input.check() && mutate(run)}>
        {input.fields}
        <Group gap="xs" align="flex-end" wrap="nowrap">
          <TextInput
            flex={1}
            label="Address"
            required
            withAsterisk={false}
            spellCheck={false}
            pattern="\s*0x[0-9a-fA-F]{40}\s*"
            title="0x and 40 hex digits"
            value={claimer}
            onChange={setClaimer}
          />
          <Button type="submit" variant="light" disabled={!draft.summary} loading={isPending}>
            Try
          </Button>
        </Group>
      </Form>
      {isCurrent && <Failure error={error} />}
      {isCurrent && data && (
        <Stack gap="sm">
          <Alert {...VERDICTS[data.outcome]}>
            {data.outcome !== "pass"
              ? asSentence(data.reason)
              : data.score && `It scores ${data.score.value} ${data.score.unit}.`}
          </Alert>
          <Evidence evidence={data.evidence} />
        </Stack>
      )}
    </Panel>
  );
}
