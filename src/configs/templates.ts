import { stringifyJson } from "../json.js";
import type { Claim, InputDeclaration, InputValue } from "../sdk/validator.js";

const TEMPLATE = /\{\{ *([A-Za-z_][\w.-]*) *\}\}/g;
const WHOLE_TEMPLATE = new RegExp(`^${TEMPLATE.source}$`);
const FROM_CLAIM = ["claimer", "validationId", "requestId", "chainId"] as const;

/** The names between braces, such as "input.route", in order, whether or not they are known. */
export function templatesIn(text: string): string[] {
  return text.includes("{{") ? Array.from(text.matchAll(TEMPLATE), (match) => match[1] ?? "") : [];
}

/** The template's name, where the text is one template and nothing else. */
export function wholeTemplate(text: string): string | undefined {
  return WHOLE_TEMPLATE.exec(text)?.[1];
}

/** "API_KEY" for "secrets.API_KEY"; undefined for any other template. */
export function secretNameOf(name: string): string | undefined {
  return /^secrets\.([A-Za-z_][\w.-]*)$/.exec(name)?.[1];
}

/** "route" for "input.route"; undefined for any other template. */
export function inputNameOf(name: string): string | undefined {
  return name.startsWith("input.") ? name.slice("input.".length) : undefined;
}

export function isTemplateName(name: string, declarations: readonly InputDeclaration[]): boolean {
  return (
    FROM_CLAIM.some((known) => known === name) ||
    secretNameOf(name) !== undefined ||
    declarations.some((declaration) => declaration.name === inputNameOf(name))
  );
}

/** Whether the claimer chooses part of this text. */
export function holdsInput(text: string): boolean {
  return templatesIn(text).some((name) => inputNameOf(name) !== undefined);
}

/** Fills in one pass, so a value that looks like a template stays as it is. */
export function fillTemplates(text: string, valueOf: (name: string) => string): string {
  return text.includes("{{") ? text.replace(TEMPLATE, (_whole, name: string) => valueOf(name)) : text;
}

/** What a template of the claim stands for, as text: a list as JSON. Undefined for a secret or an unknown name. */
export function claimText(claim: Claim, name: string): string | undefined {
  const known = FROM_CLAIM.find((candidate) => candidate === name);
  const value = known ? claim[known] : inputValue(claim.input, name);
  return Array.isArray(value) ? stringifyJson(value) : value?.toString();
}

/** The input that a template such as "input.route" names. */
export function inputValue(input: Claim["input"], name: string): InputValue | undefined {
  const key = inputNameOf(name);
  return key !== undefined && Object.hasOwn(input, key) ? input[key] : undefined;
}
