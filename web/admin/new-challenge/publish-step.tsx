import { Button, Checkbox, Text } from "@mantine/core";
import { useState } from "react";
import { OtherManagerError, type Registration, type Sending, UsageError } from "validator-oracle/client";
import { nameOf } from "../../format.js";
import { Form, useAction } from "../../parts/action.js";
import { Panel } from "../../parts/layout.js";
import { useOrganizations } from "../organizations-page.js";
import { useSession } from "../session.js";
import type { Draft } from "./draft.js";
import { useTerms } from "./terms.js";

export interface Published {
  registration: Registration;
  /** Undefined where the config was only registered. */
  validationId?: string;
}

interface PublishProps {
  draft: Draft;
  /** The instance whose rule is replaced, where none is created. */
  instance: string | undefined;
  onPublished: (published: Published) => void;
}

export function PublishStep({ draft, instance, onPublished }: PublishProps) {
  const { api, wallet } = useSession();
  const terms = useTerms(draft.organization);
  const isOurManager = !(useOrganizations().error instanceof OtherManagerError);
  const [warned, setWarned] = useState(false);
  const [anyway, setAnyway] = useState(false);

  /** Nothing goes on chain for a config whose claims could not be judged, unless the admin insists. */
  async function register(): Promise<Registration> {
    const registration = await api.registerConfig(draft.text, draft.secrets);
    if (registration.warnings.length === 0 || anyway) return registration;
    setWarned(true);
    throw new UsageError(registration.warnings.join(" "));
  }

  async function run(sending: Sending): Promise<Published> {
    const offer = instance === undefined && isOurManager ? await terms.read() : undefined;
    const registration = await register();
    const { configHash } = registration;
    if (offer)
      return {
        registration,
        validationId: `${(await wallet.client.createChallenge({ ...offer, configHash }, sending)).id}`,
      };
    if (instance !== undefined) await wallet.client.bindConfig({ validationId: instance, configHash }, sending);
    return { registration, validationId: instance };
  }
  const publish = useAction(run, onPublished);

  const { title, verb, body } =
    instance !== undefined
      ? {
          title: "3. Replace the rule",
          verb: "Replace the rule",
          body: (
            <Text size="sm">
              {nameOf(instance)} keeps its reward and its passes. Claims that are open now are still judged by the old
              rule.
            </Text>
          ),
        }
      : isOurManager
        ? { title: "3. Offer the reward", verb: "Create challenge", body: terms.fields }
        : {
            title: "3. Register it",
            verb: "Register config",
            body: (
              <Text size="sm">
                You then get the parameters with which to create the challenge in your manager's own front end.
              </Text>
            ),
          };
  return (
    <Panel title={title}>
      <Form onSubmit={publish.start}>
        {body}
        {publish.status}
        {warned && (
          <Checkbox
            label="Go on despite this warning"
            checked={anyway}
            onChange={({ target }) => setAnyway(target.checked)}
          />
        )}
        <Button type="submit" size="md" disabled={!draft.summary} loading={publish.isPending}>
          {verb}
        </Button>
      </Form>
    </Panel>
  );
}
