import { useDebouncedValue, useSessionStorage } from "@mantine/hooks";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import type { ConfigValidation, ValidatorInfo } from "validator-oracle/client";
import { publicApi } from "../../service.js";

export type Draft = ReturnType<typeof useDraft>;

export function starterOf({ name, starter }: ValidatorInfo, organization: string): string {
  const text = starter ?? `organization: 0\ntitle: My challenge\nvalidator: ${name}\noptions: {}\n`;
  return text.replace(/^organization:.*$/m, `organization: ${organization}`);
}

/** A config of another organization would be refused at the last step, or make a challenge that no one can pass. */
async function validate(text: string, organization: string): Promise<ConfigValidation> {
  const checked = await publicApi.validateConfig(text);
  if (!checked.valid || checked.organization === organization) return checked;
  const line = text.split("\n").findIndex((row) => /^\W*organization\b/.test(row)) + 1 || 1;
  const message = `must be ${organization}, the organization that you are working in`;
  return { valid: false, problems: [{ line, column: 1, field: "organization", message }] };
}

/** A config that is being written. Its text survives a reload; the secrets typed beside it do not. */
export function useDraft(organization: string, key: string, initial: string) {
  const [text, setText, discard] = useSessionStorage({
    key: `draft:${key}`,
    defaultValue: initial,
    getInitialValueInEffect: false,
  });
  const [typedSecrets, setTypedSecrets] = useState(new Map<string, string>());
  const [paused] = useDebouncedValue(text, 300);
  const validation = useQuery({
    queryKey: ["validation", organization, paused],
    queryFn: () => validate(paused, organization),
    placeholderData: keepPreviousData,
    gcTime: 10_000,
  });

  // The forms keep the shape of the last valid text, or they would vanish with every half-typed line.
  const [lastValid, setLastValid] = useState<ConfigValidation & { valid: true }>();
  if (validation.data?.valid && validation.data !== lastValid) setLastValid(validation.data);

  const isChecked = paused === text && !validation.isPlaceholderData;
  const given = [...typedSecrets].filter(([name, value]) => value !== "" && lastValid?.secrets.includes(name));
  return {
    organization,
    text,
    setText,
    discard,
    validation,
    lastValid,
    problems: isChecked ? validation.data?.problems : undefined,
    /** Of the text as it stands, once that is known to be valid. */
    summary: isChecked && validation.data?.valid ? validation.data : undefined,
    typedSecrets,
    setSecret: (name: string, value: string) => setTypedSecrets(new Map(typedSecrets).set(name, value)),
    secrets: Object.fromEntries(given),
  };
}
