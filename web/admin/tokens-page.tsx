import { Button, Code, NativeSelect, SimpleGrid, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { KeyRound } from "lucide-react";
import { formatTime } from "../format.js";
import { Confirmed, Form, useAction } from "../parts/action.js";
import { Page, Panel } from "../parts/layout.js";
import { Paged, Rows } from "../parts/rows.js";
import { Empty } from "../parts/states.js";
import { Hex } from "../parts/values.js";
import { useSession } from "./session.js";
import { ShownOnce } from "./shown-once.js";

const LIFETIMES = [
  { value: "30", label: "In 30 days" },
  { value: "90", label: "In 90 days" },
  { value: "365", label: "In a year" },
  { value: "", label: "Never" },
];

export function TokensPage({ organization }: { organization: string }) {
  const { api } = useSession();
  const [name, setName] = useInputState("");
  const [days, setDays] = useInputState("90");
  const create = useAction(
    () => api.createToken(organization, { name: name.trim(), expiresInDays: days ? Number(days) : undefined }),
    () => setName(""),
  );
  const about = (
    <>
      For scripts, as <Code>ORG_API_TOKEN</Code> or a bearer token. A token works while whoever made it is an admin.
    </>
  );

  return (
    <Page title="API tokens" about={about}>
      <Panel>
        <Paged
          name={["tokens", organization]}
          load={() => api.listTokens(organization)}
          empty={
            <Empty icon={KeyRound} title="No tokens">
              With one, a script can register configs and read evidence without a wallet.
            </Empty>
          }
        >
          {({ items }) => (
            <Rows
              rows={items}
              keyOf={({ id }) => id}
              columns={[
                { label: "Name", wide: true, cell: (token) => <bdi>{token.name}</bdi> },
                { label: "Made by", cell: ({ createdBy }) => <Hex value={createdBy} kind="address" /> },
                { label: "Expires", cell: ({ expiresAt }) => (expiresAt ? formatTime(expiresAt) : "Never") },
                {
                  label: "",
                  cell: (token) => (
                    <Confirmed verb="Revoke" what={token.name} run={() => api.revokeToken(organization, token.id)}>
                      Scripts that use it are refused from then on.
                    </Confirmed>
                  ),
                },
              ]}
            />
          )}
        </Paged>
      </Panel>
      <Panel title="New token">
        <Form onSubmit={create.start}>
          <SimpleGrid cols={{ base: 1, sm: 2 }} spacing="sm">
            <TextInput
              label="Name"
              placeholder="What it is for"
              required
              withAsterisk={false}
              maxLength={100}
              value={name}
              onChange={setName}
            />
            <NativeSelect label="Expires" data={LIFETIMES} value={days} onChange={setDays} />
          </SimpleGrid>
          {create.status}
          <ShownOnce what="token" value={create.data?.token} />
          <div>
            <Button type="submit" loading={create.isPending}>
              Create token
            </Button>
          </div>
        </Form>
      </Panel>
    </Page>
  );
}
