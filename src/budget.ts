import type { Charges } from "./store/spending.js";

/** Whose validations the operator pays for, and how much in a day. */
export interface Terms {
  organizations: "all" | string[];
  dailyGas: number | undefined;
  dailyGasPerOrganization: number | undefined;
}

export const hasBudgets = (terms: Terms): boolean => (terms.dailyGas ?? terms.dailyGasPerOrganization) !== undefined;

/**
 * Why an organization's requests must wait, or undefined when they need not. A result is let through while any of a
 * budget is left, so a budget is overshot by one result at most.
 */
export function reasonToHold(terms: Terms, spent: Charges, organization: string): string | undefined {
  if (terms.organizations !== "all" && !terms.organizations.includes(organization)) {
    return `this oracle does not serve organization ${organization}`;
  }
  if ((spent[organization] ?? 0) >= (terms.dailyGasPerOrganization ?? Infinity)) {
    return `organization ${organization} has used its gas budget for today`;
  }
  if (terms.dailyGas !== undefined && Object.values(spent).reduce((sum, gas) => sum + gas, 0) >= terms.dailyGas) {
    return "this oracle has used its gas budget for today";
  }
  return undefined;
}
