/** `parse<Price>(text)` is valid JavaScript too, as two comparisons. Other TypeScript shows as a syntax error. */
export function mayHoldTypeArguments(source: string): boolean {
  return source.includes("<") && /(?<!=)>\s*[(`]/.test(source);
}

/** Gives undefined for what is not TypeScript either. Lines keep their numbers. */
export async function stripTypes(code: string): Promise<string | undefined> {
  const { transform } = await import("sucrase");
  try {
    return transform(code, { transforms: ["typescript"], disableESTransforms: true }).code;
  } catch {
    return undefined;
  }
}
