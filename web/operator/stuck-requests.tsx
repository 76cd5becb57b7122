import { Anchor } from "@mantine/core";
import { CircleCheck } from "lucide-react";
import type { Api } from "validator-oracle/client";
import { Link } from "wouter";
import { nameOf } from "../format.js";
import { Panel } from "../parts/layout.js";
import { Paged, Rows } from "../parts/rows.js";
import { Empty } from "../parts/states.js";
import { Ago, Hex, RequestBadge } from "../parts/values.js";

export function StuckRequests({ api }: { api: Api }) {
  return (
    <Panel title="Stuck requests">
      <Paged
        name={["stuck"]}
        load={(cursor) => api.listStuck({ cursor, limit: 20 })}
        refreshMs={5000}
        empty={
          <Empty icon={CircleCheck} title="Nothing is stuck">
            A request that is open for over a minute, or a pass that is not delivered, appears here.
          </Empty>
        }
      >
        {({ items }) => (
          <Rows
            rows={items}
            keyOf={({ requestId }) => requestId}
            columns={[
              { label: "Request", cell: ({ requestId }) => <Hex value={requestId} /> },
              {
                label: "For",
                cell: ({ validationId: id, subscription }) =>
                  id === null ? (
                    `Subscription ${subscription}`
                  ) : (
                    <Anchor inherit component={Link} href={`/challenges/${id}`}>
                      {nameOf(id)}
                    </Anchor>
                  ),
              },
              { label: "State", cell: (request) => <RequestBadge request={request} /> },
              { label: "Why", wide: true, cell: ({ unpaidReason, reason }) => unpaidReason ?? reason },
              { label: "Attempts", cell: ({ attempts }) => attempts },
              { label: "Asked", cell: ({ requestedAt }) => <Ago time={requestedAt} /> },
            ]}
          />
        )}
      </Paged>
    </Panel>
  );
}
