import { Alert, Button, Code, PasswordInput, SimpleGrid, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { Lock } from "lucide-react";
import { Confirmed, Form, useAction } from "../parts/action.js";
import { Page, Panel } from "../parts/layout.js";
import { Paged, Rows } from "../parts/rows.js";
import { Empty } from "../parts/states.js";
import { Ago } from "../parts/values.js";
import { useInfo } from "../service.js";
import { useSession } from "./session.js";

export function NoSecretsKey() {
  if (useInfo().storesSecrets) return null;
  return (
    <Alert color="yellow">
      This node cannot store secrets or webhooks. Ask its operator to set ORACLE_SECRETS_KEY.
    </Alert>
  );
}

export function SecretsPage({ organization }: { organization: string }) {
  const { api } = useSession();
  const about = (
    <>
      A config uses one as <Code>{"{{secrets.NAME}}"}</Code>. It is stored encrypted, sent only to its hosts, and never
      shown again.
    </>
  );
  return (
    <Page title="Secrets" about={about}>
      <NoSecretsKey />
      <Panel>
        <Paged
          name={["secrets", organization]}
          load={() => api.listSecrets(organization)}
          empty={
            <Empty icon={Lock} title="No secrets stored">
              Keep your API's key here, and out of the config.
            </Empty>
          }
        >
          {({ items }) => (
            <Rows
              rows={items}
              keyOf={({ name }) => name}
              columns={[
                { label: "Name", wide: true, cell: ({ name }) => <Code>{name}</Code> },
                { label: "Sent to", wide: true, cell: ({ hosts }) => hosts.join(", ") || "No host" },
                { label: "Changed", cell: ({ updatedAt }) => <Ago time={updatedAt} /> },
                {
                  label: "",
                  cell: ({ name }) => (
                    <Confirmed verb="Delete" what={name} run={() => api.deleteSecret(organization, name)}>
                      Claims that need it end as errors until it is set again.
                    </Confirmed>
                  ),
                },
              ]}
            />
          )}
        </Paged>
      </Panel>
      <SecretForm organization={organization} />
    </Page>
  );
}

function SecretForm({ organization }: { organization: string }) {
  const { api } = useSession();
  const [name, setName] = useInputState("");
  const [value, setValue] = useInputState("");
  const [hosts, setHosts] = useInputState("");
  const store = useAction(
    async () => {
      const named = hosts.split(/[\s,]+/).filter(Boolean);
      const stored = (await api.listSecrets(organization)).items.find((secret) => secret.name === name.trim());
      return api.setSecret(organization, name.trim(), {
        value,
        hosts: named.length > 0 ? named : (stored?.hosts ?? []),
      });
    },
    () => [setName, setValue, setHosts].forEach((set) => set("")),
  );
  const needed = { required: true, withAsterisk: false, autoComplete: "off" };
  return (
    <Panel title="Add or replace a secret">
      <Form onSubmit={store.start}>
        <SimpleGrid cols={{ base: 1, sm: 3 }} spacing="sm">
          <TextInput label="Name" placeholder="API_KEY" {...needed} value={name} onChange={setName} />
          <PasswordInput label="Value" {...needed} value={value} onChange={setValue} />
          <TextInput
            label="Hosts"
            placeholder="api.example.com"
            description="With commas between. Left empty, a stored secret keeps its own and a new one goes to none."
            value={hosts}
            onChange={setHosts}
          />
        </SimpleGrid>
        {store.status}
        <div>
          <Button type="submit" loading={store.isPending}>
            Store secret
          </Button>
        </div>
      </Form>
    </Panel>
  );
}
