import { Badge, Button, Group } from "@mantine/core";
import { FileCode } from "lucide-react";
import { Link } from "wouter";
import { shorten } from "../format.js";
import { Confirmed } from "../parts/action.js";
import { Page, Panel } from "../parts/layout.js";
import { Paged, Rows } from "../parts/rows.js";
import { Empty } from "../parts/states.js";
import { Ago, Hex } from "../parts/values.js";
import { useSession } from "./session.js";

export function ConfigsPage({ organization }: { organization: string }) {
  const { api } = useSession();
  return (
    <Page
      title="Configs"
      about="A config says what earns a reward. It is known on chain by its hash, so an edit makes a new one."
    >
      <Panel>
        <Paged
          name={["configs", organization]}
          load={(cursor) => api.listConfigs(organization, { cursor, limit: 20 })}
          empty={
            <Empty icon={FileCode} title="No configs registered">
              A new challenge registers its config. Those that the operator keeps as files are not listed.
            </Empty>
          }
        >
          {({ items }) => (
            <Rows
              rows={items}
              keyOf={({ configHash }) => configHash}
              columns={[
                { label: "Title", wide: true, cell: ({ title }) => <bdi>{title ?? "Untitled"}</bdi> },
                { label: "Validator", cell: ({ validator }) => <Badge color="gray">{validator}</Badge> },
                { label: "Hash", cell: ({ configHash }) => <Hex value={configHash} /> },
                { label: "Registered", cell: ({ createdAt }) => <Ago time={createdAt} /> },
                {
                  label: "",
                  cell: ({ configHash }) => (
                    <Group gap={2} className="row-buttons">
                      <Button
                        size="compact-sm"
                        variant="subtle"
                        component={Link}
                        href={`/admin/${organization}/new?config=${configHash}`}
                      >
                        Open
                      </Button>
                      <Confirmed
                        verb="Delete"
                        what={`config ${shorten(configHash)}`}
                        run={() => api.deleteConfig(organization, configHash)}
                      >
                        Only a config that no challenge has ever used can be deleted.
                      </Confirmed>
                    </Group>
                  ),
                },
              ]}
            />
          )}
        </Paged>
      </Panel>
    </Page>
  );
}
