// The arguments that a program omits, and whether an empty value in their place means anything.
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { isEmpty } from "../declaration/values";
import type { Request, Stored } from "./format";

/** The arguments as the program last gave them, without those that state only shows because the vendor has them. */
export function lastDeclared(stored: Stored): Request {
  const declared = Object.entries(stored.values).filter(([name]) => !stored.metadata.omitted?.includes(name));
  return { ...stored, values: Object.fromEntries(declared) };
}

/** Whether the program has never set this argument, and the object still has what the vendor gave it when it was made. */
export function hasVendorValue({ kind }: Declaration, { metadata, options }: Stored, name: string): boolean {
  const made = kind !== "setting" && options.import === undefined;
  return made && !!metadata.omitted?.includes(name) && !metadata.chosen?.includes(name);
}

/** Whether an empty value replaces an omitted one. Such a value must not clear what the vendor gave the object. */
export function standsForOmitted(declaration: Declaration, prior: Stored, request: Request, name: string): boolean {
  if (!isEmpty(request.values[name]) || isEmpty(prior.values[name]) || request.options.cleared?.includes(name))
    return false;
  return hasVendorValue(declaration, prior, name);
}

/** The arguments that an operation is to bring about. */
export function wantedOf(declaration: Declaration, prior: Stored, request: Request): Bag {
  const isWanted = (name: string): boolean =>
    name in declaration.inputs && !standsForOmitted(declaration, prior, request, name);
  return Object.fromEntries(Object.entries(request.values).filter(([name]) => isWanted(name)));
}
