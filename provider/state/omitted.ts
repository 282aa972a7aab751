// The arguments that a program omits, and whether an empty value in their place means anything.
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { isEmpty } from "../declaration/values";
import { metadataOf, type Inputs, type State } from "./format";

/** State without what it only shows of the vendor: the arguments as the program last gave them. */
export function lastDeclared(state: State): Inputs {
  return Object.fromEntries(Object.entries(state).filter(([name]) => !state.__state?.omitted?.includes(name)));
}

/** Whether the program has never set this argument, and the object still has what the vendor gave it when it was made. */
export function hasVendorValue({ kind }: Declaration, state: State, name: string): boolean {
  const { omitted, chosen } = metadataOf(state);
  const made = kind !== "setting" && state.__options?.import === undefined;
  return made && !!omitted?.includes(name) && !chosen?.includes(name);
}

/** Whether an empty value is written where nothing was, and so must not clear what the vendor gave the object. */
export function standsForOmitted(declaration: Declaration, olds: State, news: Inputs, name: string): boolean {
  if (!isEmpty(news[name]) || isEmpty(olds[name]) || news.__options?.cleared?.includes(name)) return false;
  return hasVendorValue(declaration, olds, name);
}

/** The arguments that an operation is to bring about. */
export function wantedOf(declaration: Declaration, olds: State, news: Inputs): Bag {
  return Object.fromEntries(
    Object.entries(news).filter(
      ([name]) => name in declaration.inputs && !standsForOmitted(declaration, olds, news, name),
    ),
  );
}
