import type { JsonObject } from "../json.js";
import type { InputDeclaration, Rule, Validator } from "../sdk/validator.js";

/** An organization's document, valid and hashed. */
export interface Config {
  /** keccak256 of `canonical`. */
  hash: string;
  /** The document in RFC 8785 form, as it was written: without defaults. */
  canonical: string;
  /** In decimal. */
  organization: string;
  title: string | undefined;
  input: InputDeclaration[];
  /** The validator, and its options with defaults. */
  rule: Rule;
}

/** The loaded validators, by name. */
export type Validators = ReadonlyMap<string, Validator<JsonObject>>;

export interface Secret {
  value: string;
  /** The host names (no port) that it may be sent to. */
  hosts: readonly string[] | "any";
}

export type Secrets = ReadonlyMap<string, Secret>;
