import { Alert, Anchor, Button, Code, Group, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import type { Api, ValidatorInfo } from "validator-oracle/client";
import { Link, useSearchParams } from "wouter";
import { nameOf } from "../../format.js";
import { Doorway, Facts, Page } from "../../parts/layout.js";
import { Loaded } from "../../parts/states.js";
import { CopyIcon, Hex } from "../../parts/values.js";
import { hasStatus, publicApi, useInfo } from "../../service.js";
import { useSession } from "../session.js";
import { starterOf, useDraft } from "./draft.js";
import { type Published, PublishStep } from "./publish-step.js";
import { RuleStep } from "./rule-step.js";
import { TrialStep } from "./trial-step.js";

/** Under `dev`, a config that calls the sample API can be tried at once, which a starter's made-up URL cannot. */
async function findSample(api: Api, organization: string): Promise<string | undefined> {
  return (await api.listConfigs(organization)).items.findLast(({ validator }) => validator === "http")?.configHash;
}

async function readRegistered(api: Api, organization: string, configHash: string): Promise<string | undefined> {
  try {
    return (await api.getConfig(organization, configHash)).config;
  } catch (error) {
    if (hasStatus(error, 404)) return undefined;
    throw error;
  }
}

/** `?config=HASH` starts from a registered config, and `?instance=ID` replaces that instance's rule. */
export function NewChallengePage({ organization }: { organization: string }) {
  const { api } = useSession();
  const { devWallet } = useInfo();
  const [search] = useSearchParams();
  const configHash = search.get("config");
  const instance = /^\d{1,77}$/.exec(search.get("instance") ?? "")?.[0];
  const [published, setPublished] = useState<Published>();
  const start = useQuery({
    queryKey: ["start", organization, configHash],
    staleTime: "static",
    async queryFn() {
      const from = configHash ?? (devWallet && (await findSample(api, organization)));
      const text = from ? await readRegistered(api, organization, from) : undefined;
      return { validators: (await publicApi.listValidators()).items, text };
    },
  });

  if (published) return <Done organization={organization} published={published} replaced={instance !== undefined} />;
  return (
    <Page
      title={instance ? `Change the rule of ${nameOf(instance).toLowerCase()}` : "New challenge"}
      above={
        <Anchor size="sm" w="fit-content" component={Link} href={`/admin/${organization}`}>
          ← Your challenges
        </Anchor>
      }
    >
      {configHash && start.data && start.data.text === undefined && (
        <Alert color="yellow">
          The text of that config is not registered here (the operator may keep it as a file), so this is a starter in
          its place.
        </Alert>
      )}
      <Loaded query={start}>
        {(loaded) => (
          <Steps
            key={search.toString()}
            {...loaded}
            {...{ organization, instance }}
            name={`${organization}?${search}`}
            onPublished={setPublished}
          />
        )}
      </Loaded>
    </Page>
  );
}

interface StepsProps {
  organization: string;
  instance: string | undefined;
  name: string;
  validators: ValidatorInfo[];
  text: string | undefined;
  onPublished: (published: Published) => void;
}

function Steps({ organization, instance, name, validators, text, onPublished }: StepsProps) {
  const usual = validators.find((validator) => validator.name === "http") ?? validators[0];
  const draft = useDraft(organization, name, text ?? (usual ? starterOf(usual, organization) : ""));
  return (
    <div className="columns">
      <RuleStep draft={draft} validators={validators} />
      <Stack gap={20}>
        <TrialStep draft={draft} />
        <PublishStep
          draft={draft}
          instance={instance}
          onPublished={(published) => {
            draft.discard();
            onPublished(published);
          }}
        />
      </Stack>
    </div>
  );
}

function Done({
  organization,
  published: { registration, validationId },
  replaced,
}: {
  organization: string;
  published: Published;
  replaced: boolean;
}) {
  const { oracle, validatorUID } = useInfo();
  if (validationId === undefined) {
    return (
      <Doorway title="The config is registered">
        <Text size="sm" c="dimmed">
          Create the challenge in your manager's front end with these.
        </Text>
        <Facts
          of={{
            Validator: <Hex value={oracle} />,
            UID: <Hex value={validatorUID} />,
            Parameters: <Hex value={registration.validatorParams} />,
          }}
        />
        <Button component={Link} href={`/admin/${organization}/configs`} variant="default">
          See your configs
        </Button>
      </Doorway>
    );
  }
  const path = `/challenges/${validationId}`;
  return (
    <Doorway title={replaced ? "The rule is replaced" : `${nameOf(validationId)} is on chain`}>
      <Text size="sm" c="dimmed">
        Share this page with your claimers.
      </Text>
      <Group gap="xs" wrap="nowrap">
        <Code p="xs" flex={1}>
          {location.origin + path}
        </Code>
        <CopyIcon value={location.origin + path} label="Copy the link" />
      </Group>
      <Group grow>
        <Button component={Link} href={path} autoFocus>
          Open its page
        </Button>
        <Button component={Link} href={`/admin/${organization}/claims?instance=${validationId}`} variant="default">
          Watch claims
        </Button>
      </Group>
    </Doorway>
  );
}
