// Builds what is stored for a resource when an operation ends.
import type { Declaration } from "../declaration/declaration";
import type { Bag, Live, Place } from "../declaration/live";
import type { Phase } from "../declaration/run";
import { fieldOf, isEmpty, plain, same } from "../declaration/values";
import { FORMAT, type Metadata, type Request, type Stored } from "./format";
import { hasVendorValue } from "./omitted";
import { plainInBoth } from "./secrets";
import { snapshot, stampOf } from "./snapshot";

/** What an operation was given, and what it has found out. */
export interface Outcome {
  declaration: Declaration;
  phase: Phase;
  request: Request;
  prior: Stored;
  wanted: Bag;
  place: Place;
  learnt: Bag;
  memo: Bag;
  marks: Pick<Metadata, "entry" | "account">;
}

function declaredIn({ wanted, request }: Outcome): Bag {
  return Object.fromEntries(Object.entries(wanted).filter(([name]) => request.values[name] !== undefined));
}

function wrap({ request: { label, options }, memo, marks }: Outcome, values: Bag, metadata: Partial<Metadata>): Stored {
  return plain({ label, options, values, memo, metadata: { format: FORMAT, ...marks, ...metadata } });
}

/** Whether an omitted text or list holds something other than what the vendor gave the new object. */
function wasChosen({ declaration, phase, prior }: Outcome, name: string, value: unknown): boolean {
  if (isEmpty(value) || (typeof value !== "string" && !Array.isArray(value))) return false;
  if (phase === "create" || (prior.metadata.unfinished && !(name in prior.values))) return false;
  return !hasVendorValue(declaration, prior, name) || !same(fieldOf(declaration, name), prior.values[name], value);
}

/** The entry after a success, built from the final reading of the object. */
export function finishedEntry(outcome: Outcome, live: Live): Stored {
  const { declaration, prior, learnt, place } = outcome;
  const declared = declaredIn(outcome);
  const { values, aka } = snapshot(declaration, live, declared, { ...prior.values, ...learnt });
  const omitted = Object.keys(declaration.inputs).filter((name) => name in values && !(name in declared));
  const chosen = omitted.filter((name) => wasChosen(outcome, name, values[name]));
  return wrap(outcome, values, {
    stamp: stampOf(declaration, place, live),
    aka,
    omitted: omitted.length > 0 ? omitted : undefined,
    chosen: chosen.length > 0 ? chosen : undefined,
  });
}

/** The entry after a failure. It keeps the id, and records no change that may not have been applied. */
export function unfinishedEntry(outcome: Outcome, live: Live | undefined): Stored {
  const { declaration, phase, prior, learnt, place } = outcome;
  const base = phase === "update" ? prior.values : declaredIn(outcome);
  const known = { ...base, ...learnt };
  const { aka, omitted, chosen } = prior.metadata;
  const stamp = live && stampOf(declaration, place, live);
  const { request } = outcome;
  const stillPlain = plainInBoth(request.options, phase === "update" ? prior.options : request.options);
  return wrap(
    { ...outcome, request: { ...request, options: { ...request.options, plain: stillPlain } } },
    { ...known, ...declaration.compute?.(known) },
    { stamp, aka, omitted, chosen, unfinished: true },
  );
}
