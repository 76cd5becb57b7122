import { Badge, Button, Group, Modal, Stack, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { Send, Webhook } from "lucide-react";
import { useState } from "react";
import { Confirmed, Form, useAction } from "../parts/action.js";
import { Page, Panel } from "../parts/layout.js";
import { Paged, Rows } from "../parts/rows.js";
import { Empty } from "../parts/states.js";
import { Ago, Hex } from "../parts/values.js";
import { NoSecretsKey } from "./secrets-page.js";
import { useSession } from "./session.js";
import { ShownOnce } from "./shown-once.js";

const COLORS = { pending: "brand", delivered: "teal", abandoned: "red" };

export function WebhooksPage({ organization }: { organization: string }) {
  const { api } = useSession();
  const [url, setUrl] = useInputState("");
  const [opened, setOpened] = useState<string>();
  const create = useAction(
    () => api.createWebhook(organization, { url: url.trim() }),
    () => setUrl(""),
  );

  return (
    <Page
      title="Webhooks"
      about="Your server is told each claim's outcome. Messages are signed as Standard Webhooks describes, and retried."
    >
      <NoSecretsKey />
      <Panel>
        <Paged
          name={["webhooks", organization]}
          load={() => api.listWebhooks(organization)}
          empty={
            <Empty icon={Webhook} title="No webhooks">
              Add one to act on a claim as soon as it is settled.
            </Empty>
          }
        >
          {({ items }) => (
            <Rows
              rows={items}
              keyOf={({ id }) => id}
              columns={[
                { label: "URL", wide: true, cell: (webhook) => webhook.url },
                { label: "Added", cell: ({ createdAt }) => <Ago time={createdAt} /> },
                {
                  label: "",
                  cell: ({ id }) => (
                    <Group gap={2} className="row-buttons">
                      <Button size="compact-sm" variant="subtle" onClick={() => setOpened(id)}>
                        Messages
                      </Button>
                      <Confirmed verb="Delete" what="this webhook" run={() => api.deleteWebhook(organization, id)}>
                        It is sent nothing more, not even the messages that still wait.
                      </Confirmed>
                    </Group>
                  ),
                },
              ]}
            />
          )}
        </Paged>
      </Panel>
      <Panel title="New webhook">
        <Form onSubmit={create.start}>
          <TextInput
            label="URL"
            type="url"
            placeholder="https://example.com/hooks/oracle"
            required
            withAsterisk={false}
            value={url}
            onChange={setUrl}
          />
          {create.status}
          <ShownOnce what="signing secret" value={create.data?.secret} />
          <div>
            <Button type="submit" loading={create.isPending}>
              Add webhook
            </Button>
          </div>
        </Form>
      </Panel>
      <Modal opened={opened !== undefined} onClose={() => setOpened(undefined)} title="Messages" size="xl">
        {opened && <Messages organization={organization} id={opened} />}
      </Modal>
    </Page>
  );
}

function Messages({ organization, id }: { organization: string; id: string }) {
  const { api } = useSession();
  return (
    <Stack>
      <Paged
        name={["messages", id]}
        load={(cursor) => api.listWebhookMessages(organization, id, { cursor, limit: 10 })}
        refreshMs={3000}
        empty={
          <Empty icon={Send} title="Nothing sent yet">
            The next claim that ends is the first message.
          </Empty>
        }
      >
        {({ items }) => (
          <Rows
            rows={items}
            keyOf={(message) => message.id}
            columns={[
              { label: "State", cell: ({ state }) => <Badge color={COLORS[state]}>{state}</Badge> },
              { label: "Event", cell: ({ type }) => type },
              { label: "Request", cell: ({ requestId }) => <Hex value={requestId} /> },
              { label: "Attempts", cell: ({ attempts }) => attempts },
              { label: "Last failure", wide: true, cell: ({ failure }) => failure },
            ]}
          />
        )}
      </Paged>
    </Stack>
  );
}
