import { Badge, Group } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Inbox } from "lucide-react";
import { formatCount } from "../format.js";
import { Panel } from "../parts/layout.js";
import { Paged, Rows } from "../parts/rows.js";
import { Empty, Loaded } from "../parts/states.js";
import { Ago, Hex, RequestBadge } from "../parts/values.js";
import { publicApi } from "../service.js";
import { useWallets } from "../wallet/wallet.js";

const REFRESH_MS = 5000;

function Entrant({ name }: { name: string }) {
  const { wallet } = useWallets();
  return (
    <Group gap={4}>
      {/^0x[0-9a-f]{40}$/.test(name) ? <Hex value={name} kind="address" /> : <bdi>{name}</bdi>}
      {wallet?.address === name && <Badge>You</Badge>}
    </Group>
  );
}

/** Nothing until a pass has a score: most rules give none. */
export function Leaderboard({ validationId }: { validationId: string }) {
  const name = ["leaderboard", validationId];
  const load = (cursor?: string) => publicApi.getLeaderboard(validationId, { cursor, limit: 10 });
  const { data } = useQuery({ queryKey: [...name, undefined], queryFn: () => load(), refetchInterval: REFRESH_MS });
  if (!data?.board) return null;
  return (
    <Panel
      title="Leaderboard"
      about={data.ranking === "lowest" ? "The lowest score leads." : "The highest total leads."}
    >
      <Paged name={name} load={load} empty={null}>
        {({ items, unit }) => (
          <Rows
            narrow
            rows={items}
            keyOf={({ entrant }) => entrant}
            columns={[
              { label: "Rank", cell: ({ rank }) => <b>{rank}</b> },
              { label: "Entrant", wide: true, cell: ({ entrant }) => <Entrant name={entrant} /> },
              {
                label: "Score",
                wide: true,
                cell: ({ score }) => (
                  <bdi>
                    {formatCount(score)} {unit}
                  </bdi>
                ),
              },
            ]}
          />
        )}
      </Paged>
    </Panel>
  );
}

export function RecentClaims({ validationId }: { validationId: string }) {
  const query = useQuery({
    queryKey: ["recent", validationId],
    queryFn: () => publicApi.listRequests({ validationId, limit: 8 }),
    refetchInterval: REFRESH_MS,
  });
  return (
    <Panel title="Recent claims">
      <Loaded query={query}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty icon={Inbox} title="No one has claimed yet">
              Claims appear here as they are made.
            </Empty>
          ) : (
            <Rows
              narrow
              rows={items}
              keyOf={({ requestId }) => requestId}
              columns={[
                { label: "Claimer", wide: true, cell: ({ claimer }) => <Entrant name={claimer} /> },
                { label: "Result", cell: (request) => <RequestBadge request={request} /> },
                { label: "Asked", cell: ({ requestedAt }) => <Ago time={requestedAt} /> },
              ]}
            />
          )
        }
      </Loaded>
    </Panel>
  );
}
