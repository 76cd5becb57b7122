import { Anchor, Button, Modal, NativeSelect, SimpleGrid, Stack, Text, TextInput } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Download, Inbox } from "lucide-react";
import { useState } from "react";
import type { ApiOutcome, RequestWithEvidence } from "validator-oracle/client";
import { Link, useSearchParams } from "wouter";
import { asSentence, formatTime, nameOf, titleOf } from "../format.js";
import { useAction } from "../parts/action.js";
import { Facts, Page, Panel } from "../parts/layout.js";
import { Paged, Rows } from "../parts/rows.js";
import { Empty } from "../parts/states.js";
import { Ago, Hex, RequestBadge } from "../parts/values.js";
import { publicApi } from "../service.js";
import { Evidence } from "./evidence.js";
import { useSession } from "./session.js";

const OUTCOMES = [
  { value: "", label: "All" },
  { value: "pass", label: "Pass" },
  { value: "fail", label: "Fail" },
  { value: "error", label: "Error" },
];

function save(name: string, csv: string): void {
  const href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The filter is kept in the page's address, so that a view can be shared among admins. */
function useFilter() {
  const [search, setSearch] = useSearchParams();
  const field = (name: string) => ({
    value: search.get(name) ?? "",
    onChange({ target: { value } }: { target: { value: string } }) {
      const given = Object.entries({ ...Object.fromEntries(search), [name]: value.trim() });
      setSearch(
        given.filter(([, text]) => text),
        { replace: true },
      );
    },
  });
  const filter = {
    validationId: search.get("instance") ?? undefined,
    outcome: (search.get("outcome") ?? undefined) as ApiOutcome | undefined,
    claimer: /^0x[0-9a-f]{40}$/i.exec(search.get("claimer") ?? "")?.[0].toLowerCase(),
  };
  return { field, filter };
}

export function ClaimsPage({ organization }: { organization: string }) {
  const { api } = useSession();
  const { field, filter } = useFilter();
  const [opened, setOpened] = useState<RequestWithEvidence>();
  const instances = useQuery({
    queryKey: ["titles", organization],
    queryFn: () => publicApi.listInstances({ organization, limit: 200 }),
  });
  const titles = new Map(instances.data?.items.map((instance) => [instance.validationId, titleOf(instance)]));
  if (filter.validationId && !titles.has(filter.validationId)) titles.set(filter.validationId, "");
  const choices = Array.from(titles, ([value, title]) => ({ value, label: `${value}  ${title}` }));
  const download = useAction(async () =>
    save(`claims-${organization}.csv`, await api.exportRequests(organization, filter)),
  );

  return (
    <Page
      title="Claims"
      about="New claims appear as they arrive. Only admins see the evidence."
      actions={
        <Button
          variant="default"
          leftSection={<Download size={16} />}
          loading={download.isPending}
          onClick={download.start}
        >
          Export CSV
        </Button>
      }
    >
      {download.status}
      <Panel>
        <SimpleGrid cols={{ base: 1, sm: 3 }} spacing="sm">
          <NativeSelect label="Challenge" data={[{ value: "", label: "All" }, ...choices]} {...field("instance")} />
          <NativeSelect label="Outcome" data={OUTCOMES} {...field("outcome")} />
          <TextInput
            label="Claimer"
            placeholder="0x…"
            error={field("claimer").value && !filter.claimer && "Give the whole address."}
            {...field("claimer")}
          />
        </SimpleGrid>
        <Paged
          name={["claims", organization, filter]}
          load={(cursor) => api.listEvidence(organization, { ...filter, cursor, limit: 20 })}
          refreshMs={3000}
          empty={
            <Empty icon={Inbox} title="No claims here yet">
              Share a challenge's page, and its claims appear here.
            </Empty>
          }
        >
          {({ items }) => (
            <Rows
              rows={items}
              keyOf={({ requestId }) => requestId}
              columns={[
                { label: "Result", cell: (request) => <RequestBadge request={request} /> },
                { label: "Claimer", cell: ({ claimer }) => <Hex value={claimer} kind="address" /> },
                {
                  label: "Claim",
                  wide: true,
                  cell: ({ validationId: id, reason, unpaidReason }) => (
                    <div>
                      {id !== null && (
                        <Anchor inherit component={Link} href={`/challenges/${id}`} lineClamp={1}>
                          <bdi>{titles.get(id) || nameOf(id)}</bdi>
                        </Anchor>
                      )}
                      <Text size="xs" c="dimmed" lineClamp={2}>
                        {unpaidReason ?? reason}
                      </Text>
                    </div>
                  ),
                },
                { label: "Asked", cell: ({ requestedAt }) => <Ago time={requestedAt} /> },
                {
                  label: "",
                  cell: (request) => (
                    <Button size="compact-sm" variant="subtle" onClick={() => setOpened(request)}>
                      Evidence
                    </Button>
                  ),
                },
              ]}
            />
          )}
        </Paged>
      </Panel>
      <Modal opened={opened !== undefined} onClose={() => setOpened(undefined)} title="Claim" size="lg">
        {opened && <Details request={opened} />}
      </Modal>
    </Page>
  );
}

function Details({ request }: { request: RequestWithEvidence }) {
  const { claimer, requestId, reason, unpaidReason, requestedAt, attempts, transaction, input, score, evidence } =
    request;
  return (
    <Stack>
      <Facts
        of={{
          Result: <RequestBadge request={request} />,
          Reason: reason && asSentence(reason),
          "Not paid": unpaidReason,
          Score: score && `${score.value} ${score.unit}`,
          Claimer: <Hex value={claimer} kind="address" />,
          Input: input !== "0x" && <Hex value={input} />,
          Asked: formatTime(requestedAt),
          Attempts: `${attempts}`,
          Request: <Hex value={requestId} />,
          Transaction: transaction && <Hex value={transaction} kind="tx" />,
        }}
      />
      {evidence ? (
        <Evidence evidence={evidence} />
      ) : (
        <Text size="sm" c="dimmed">
          This node has no evidence for it.
        </Text>
      )}
    </Stack>
  );
}
