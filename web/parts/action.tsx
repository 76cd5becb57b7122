import { Button, Group, Loader, Modal, Stack, Text } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { useMutation, useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { Sending, TransactionProgress } from "validator-oracle/client";
import { Failure } from "./states.js";

function wordsOf({ step, action }: TransactionProgress): string {
  return step === "signing" ? `Confirm in your wallet: ${action}` : `Waiting for the chain to ${action}`;
}

/** Something that the user sets off. `status` shows its transactions' progress or its failure; the page's data is then read again. */
export function useAction<Result>(run: (sending: Sending) => Promise<Result>, onSuccess?: (result: Result) => void) {
  const queries = useQueryClient();
  const [progress, setProgress] = useState<TransactionProgress>();
  const { mutate, isPending, error, data, reset } = useMutation({
    mutationFn: () => run({ onProgress: setProgress }),
    onMutate: () => setProgress(undefined),
    onSuccess: async (result) => {
      await queries.invalidateQueries();
      onSuccess?.(result);
    },
  });
  const status =
    isPending && progress ? (
      <Group gap="xs" wrap="nowrap" role="status">
        <Loader size={14} />
        <Text size="sm">{wordsOf(progress)}…</Text>
      </Group>
    ) : (
      <Failure error={error} />
    );
  return { start: () => void (isPending || mutate()), isPending, status, data, reset };
}

export function Form({ onSubmit, children }: { onSubmit: () => unknown; children: ReactNode }) {
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      <Stack>{children}</Stack>
    </form>
  );
}

/** A button for what cannot be undone. `children` say what will happen. */
export function Confirmed({
  verb,
  what,
  run,
  children,
}: {
  verb: string;
  what: string;
  run: (sending: Sending) => Promise<unknown>;
  children: ReactNode;
}) {
  const [opened, { open, close }] = useDisclosure();
  const action = useAction(run, close);
  return (
    <>
      <Button
        size="compact-sm"
        variant="subtle"
        color="red"
        c="var(--mantine-color-error)"
        aria-label={`${verb} ${what}`}
        onClick={() => {
          action.reset();
          open();
        }}
      >
        {verb}
      </Button>
      <Modal opened={opened} onClose={close} title={`${verb} ${what}?`}>
        <Stack>
          <Text size="sm">{children}</Text>
          {action.status}
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={close} data-autofocus>
              Cancel
            </Button>
            <Button color="red.9" loading={action.isPending} onClick={action.start}>
              {verb}
            </Button>
          </Group>
        </Stack>
      </Modal>
    </>
  );
}
