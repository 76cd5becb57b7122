import { Button, Stack, Text, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";
import { OtherManagerError } from "validator-oracle/client";
import { Link, Redirect, useLocation } from "wouter";
import { counted } from "../format.js";
import { Form, useAction } from "../parts/action.js";
import { Doorway } from "../parts/layout.js";
import { Loaded } from "../parts/states.js";
import { useSession } from "./session.js";

/** Those of which the wallet is an admin. It fails with an `OtherManagerError` where another project keeps them. */
export function useOrganizations() {
  const { client } = useSession().wallet;
  return useQuery({
    queryKey: ["organizations"],
    queryFn: async () => Promise.all((await client.listOrganizations()).map((id) => client.getOrganization(id))),
  });
}

export function OrganizationsPage({ skipChoiceOfOne }: { skipChoiceOfOne?: boolean }) {
  const query = useOrganizations();
  if (query.error instanceof OtherManagerError) return <OpenById />;
  const [first, second] = query.data ?? [];
  if (skipChoiceOfOne && first && !second) return <Redirect href={`/admin/${first.id}`} replace />;
  return (
    <Doorway title={query.data && !first ? "Create your organization" : "Your organizations"}>
      <Loaded query={query}>
        {(organizations) => (
          <>
            {organizations.map(({ id, name, admins }) => (
              <Link key={id} href={`/admin/${id}`} className="panel">
                <Stack gap={0}>
                  <Text fw={600}>
                    <bdi>{name}</bdi>
                  </Text>
                  <Text size="xs" c="dimmed">
                    Organization {`${id}`} · {counted(admins.length, "admin")}
                  </Text>
                </Stack>
              </Link>
            ))}
            {!first && (
              <Text size="sm" c="dimmed">
                This wallet is no organization's admin yet. An organization offers rewards, and owns its configs and
                secrets.
              </Text>
            )}
            <CreateForm isFirst={!first} />
          </>
        )}
      </Loaded>
    </Doorway>
  );
}

function CreateForm({ isFirst }: { isFirst: boolean }) {
  const { client } = useSession().wallet;
  const [, go] = useLocation();
  const [name, setName] = useInputState("");
  const create = useAction(
    (sending) => client.createOrganization(name.trim(), sending),
    ({ organization }) => go(`/admin/${organization}`),
  );
  return (
    <Form onSubmit={create.start}>
      <TextInput
        label={isFirst ? "Name" : "A new organization's name"}
        description="It is public on chain. You become the first admin."
        required
        withAsterisk={false}
        maxLength={128}
        value={name}
        onChange={setName}
      />
      {create.status}
      <Button type="submit" variant={isFirst ? "filled" : "default"} loading={create.isPending}>
        Create organization
      </Button>
    </Form>
  );
}

function OpenById() {
  const [, go] = useLocation();
  const [id, setId] = useInputState("");
  return (
    <Doorway title="Open your organization">
      <Form onSubmit={() => go(`/admin/${BigInt(id)}`)}>
        <Text size="sm" c="dimmed">
          This oracle works with another project's manager. Organizations and challenges are created in that project's
          front end; their configs and secrets are kept here.
        </Text>
        <TextInput
          label="The organization's id"
          required
          withAsterisk={false}
          inputMode="numeric"
          pattern="\d{1,77}"
          value={id}
          onChange={setId}
        />
        <Button type="submit">Open</Button>
      </Form>
    </Doorway>
  );
}
