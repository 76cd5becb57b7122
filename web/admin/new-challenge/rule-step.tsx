import { Alert, Anchor, Code, NativeSelect, PasswordInput, Stack, Text } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { CircleAlert, CircleCheck } from "lucide-react";
import { useRef, useState } from "react";
import type { ValidatorInfo } from "validator-oracle/client";
import { asSentence, counted } from "../../format.js";
import { Facts, Panel } from "../../parts/layout.js";
import { Failure } from "../../parts/states.js";
import { NoSecretsKey } from "../secrets-page.js";
import { useSession } from "../session.js";
import { type Draft, starterOf } from "./draft.js";
import { Editor, type EditorHandle } from "./editor.js";

interface OptionsSchema {
  properties?: Record<string, { description?: string; type?: string }>;
  required?: string[];
}

/** Validators share `expect` by reference, so their schemas do not describe it. */
const EXPECT =
  "Tests that must all hold. Each has a path into the data, and equals, notEquals, in, gt, gte, lt, lte, contains, matches or exists.";

export function RuleStep({ draft, validators }: { draft: Draft; validators: ValidatorInfo[] }) {
  const { text, setText, organization, validation } = draft;
  const editor = useRef<EditorHandle>(null);
  // What was written for one validator is there again after a look at another.
  const [setAside] = useState(new Map<string, string>());
  const named = /^validator:\s*["']?([\w-]+)/m.exec(text)?.[1] ?? draft.lastValid?.validator;
  const validator = validators.find(({ name }) => name === named);

  function pick(name: string): void {
    const picked = validators.find((one) => one.name === name);
    if (validator) setAside.set(validator.name, text);
    if (picked) setText(setAside.get(name) ?? starterOf(picked, organization));
  }

  return (
    <Panel title="1. Write the rule">
      <NativeSelect
        label="Validator"
        description={validator?.description}
        data={[...(validator ? [] : [{ value: "", label: "Choose one" }]), ...validators.map(({ name }) => name)]}
        value={validator?.name ?? ""}
        onChange={({ target }) => pick(target.value)}
      />
      <Editor ref={editor} text={text} onChange={setText} problems={draft.problems} />
      <Failure title="The config could not be checked" error={validation.error} retry={validation.refetch} />
      {validation.data?.valid && (
        <Alert color="teal" role="status" title="Claimers will read" icon={<CircleCheck size={18} />}>
          <bdi>{asSentence(validation.data.description)}</bdi>
        </Alert>
      )}
      {validation.data?.valid === false && (
        <Alert
          color="red"
          role="status"
          title={counted(validation.data.problems.length, "problem")}
          icon={<CircleAlert size={18} />}
        >
          <Stack gap={4}>
            {validation.data.problems.map((problem, at) => (
              <Text key={at} size="sm">
                <Anchor inherit component="button" underline="always" onClick={() => editor.current?.goTo(problem)}>
                  Line {problem.line}
                </Anchor>{" "}
                {problem.field && <Code>{problem.field}</Code>} {problem.message}
              </Text>
            ))}
          </Stack>
        </Alert>
      )}
      <SecretFields draft={draft} />
      {validator && <Options validator={validator} />}
    </Panel>
  );
}

function SecretFields({ draft: { organization, lastValid, typedSecrets, setSecret } }: { draft: Draft }) {
  const { api } = useSession();
  const stored = useQuery({ queryKey: ["secrets", organization], queryFn: () => api.listSecrets(organization) });
  if (!lastValid?.secrets.length) return null;
  const destination = lastValid.hosts.length > 0 ? `sent only to ${lastValid.hosts.join(", ")}` : "sent to no host";
  return (
    <>
      <NoSecretsKey />
      {lastValid.secrets.map((name) => (
        <PasswordInput
          key={name}
          label={`Secret ${name}`}
          autoComplete="off"
          placeholder={
            stored.data?.items.some((secret) => secret.name === name) ? "Stored already. Type to replace it." : ""
          }
          description={`Stored encrypted in step 3, and ${destination}.`}
          value={typedSecrets.get(name) ?? ""}
          onChange={({ target }) => setSecret(name, target.value)}
        />
      ))}
    </>
  );
}

function Options({ validator: { name, schema } }: { validator: ValidatorInfo }) {
  const { properties = {}, required = [] } = schema as OptionsSchema;
  const described = Object.entries(properties).map(([option, { description, type }]) => [
    option,
    `${required.includes(option) ? "Required. " : ""}${description ?? (option === "expect" ? EXPECT : (type ?? "Not described."))}`,
  ]);
  return (
    <details>
      <summary>The options of {name}</summary>
      <Stack mt="sm">
        <Facts of={Object.fromEntries(described) as Record<string, string>} />
      </Stack>
    </details>
  );
}
