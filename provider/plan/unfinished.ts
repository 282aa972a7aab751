// Describes resources that failed or were skipped in this run. With --continue-on-error the engine still runs its
// deletes, and one of them may target such a resource's object under the resource's old name.
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { hasUnknown } from "../declaration/values";
import { type Request, resourceKey } from "../state/format";
import { secretFields } from "../state/secrets";
import { check } from "./check";

/** The topic in the run's notes under which the program lists unfinished resources. */
export const UNFINISHED = "unfinished";

export interface UnfinishedResource {
  type: string;
  label: string;
  resource: string;
  /** The arguments that identify the resource's object, as far as they are known and not secret. */
  identity: Bag;
  /** Nothing has failed, but the run does not make it. */
  leftOut?: boolean;
}

export function identifyingArguments({ parent, identity }: Declaration): string[] {
  return [...(parent ? [parent.argument] : []), ...identity.by];
}

export async function describeUnfinished(declaration: Declaration, given: Request): Promise<UnfinishedResource> {
  const { type } = declaration;
  // A review may read a whole build, and can only matter here by rewriting identity arguments. Without any, skip it.
  const checked = declaration.identity.by.length > 0 ? declaration : { ...declaration, review: undefined };
  const { request, failures } = await check(checked, undefined, given);
  const secret = [...secretFields(declaration), ...(given.options.secrets ?? [])];
  const isKnown = (name: string): boolean =>
    failures.length === 0 &&
    request.values[name] !== undefined &&
    !hasUnknown(request.values[name]) &&
    !secret.includes(name);
  const known = identifyingArguments(declaration).filter(isKnown);
  return {
    type,
    label: given.label,
    resource: resourceKey(type, given),
    identity: Object.fromEntries(known.map((name) => [name, request.values[name]])),
  };
}
