import { RE2JS } from "re2js";
import { fillTemplates, templatesIn } from "../../configs/templates.js";
import { cached } from "../../cached.js";
import { messageOf } from "../../errors.js";
import type { Filler } from "../fill.js";
import { isAddress } from "./compare.js";
import type { Spend } from "./work.js";

export const MOST_PATTERN_LENGTH = 1000;
const MOST_INSTRUCTIONS = 5000;

const compileOnce = cached(128, (source) => RE2JS.compile(source));

/** Why a pattern cannot be used, if so. */
export function patternProblem(source: string): string | undefined {
  if (source.length > MOST_PATTERN_LENGTH) return `may have at most ${MOST_PATTERN_LENGTH} characters`;
  let count = 0;
  try {
    // A template that stands where a group can stand is a value of its own, whatever fills it.
    const pattern = RE2JS.compile(fillTemplates(source, () => `(?P<template${count++}>x)`));
    if (pattern.programSize() > MOST_INSTRUCTIONS) return "repeats too much: lower the counts in braces";
    const groups = Object.keys(pattern.namedGroups()).filter((name) => /^template\d+$/.test(name));
    return groups.length < count ? "cannot hold a template in brackets or after a backslash" : undefined;
  } catch (thrown) {
    return `is not a pattern in RE2 syntax, which has no lookaround or backreferences (${messageOf(thrown)})`;
  }
}

/** Compiles a pattern whose templates match themselves and nothing else. */
export function compilePattern(source: string, context: Filler, spend: Spend): RE2JS {
  if (templatesIn(source).length === 0) return compileOnce(source);
  return compileUncached(context.fill(source, literal), spend);
}

/** For patterns that differ from claim to claim, which would only push others out of the cache. */
export function compileUncached(source: string, spend: Spend): RE2JS {
  spend(1000 + 20 * source.length);
  const pattern = RE2JS.compile(source);
  spend(20 * pattern.programSize());
  return pattern;
}

function literal(value: string): string {
  const quoted = value.replace(/[^\w]/gu, (character) => `\\x{${character.codePointAt(0)?.toString(16)}}`);
  return `(?${isAddress(value) ? "i" : ""}:${quoted})`;
}

/** Matching is linear in the text, times the size of the pattern at worst. */
export function matches(pattern: RE2JS, text: string, spend: Spend, whole = false): boolean {
  spend(4 + (text.length * pattern.programSize()) / 16);
  return whole ? pattern.testExact(text) : pattern.test(text);
}
