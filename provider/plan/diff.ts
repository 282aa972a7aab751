import { isDeepStrictEqual } from "node:util";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { fieldOf, hasUnknown, same, saysNothing, spellingDigest } from "../declaration/values";
import { type Request, requireKnownFormat, type Stored } from "../state/format";
import { autoNamed } from "../state/names";
import { standsForOmitted } from "../state/omitted";
import { stepsOf, valuesAt } from "./paths";

export interface Difference {
  changes: boolean;
  /** The arguments that change, or may. */
  changed: string[];
  replaces: string[];
  deleteBeforeReplace: boolean;
  /** Why the change must not go ahead. */
  refusals: string[];
}

/** Why the declared values cannot be reached from the present ones. */
export function forbidden(declaration: Declaration, present: Bag, wanted: Bag): string[] {
  return Object.entries(declaration.inputs).flatMap(([name, field]) => {
    const [from, to] = [present[name] ?? undefined, wanted[name] ?? undefined];
    const reason = from === undefined || to === undefined || hasUnknown(to) ? undefined : field.forbid?.(from, to);
    return reason ? [`${name} ${reason}.`] : [];
  });
}

function unchanged(declaration: Declaration, prior: Stored, request: Request, name: string): boolean {
  const value = request.values[name];
  const field = fieldOf(declaration, name);
  const { metadata } = prior;
  if (metadata.unsaved?.includes(name)) return true;
  if (value === undefined) return !field.removable || saysNothing(field, prior.values[name]);
  if (hasUnknown(value)) return false;
  if (same(field, prior.values[name], value) || standsForOmitted(declaration, prior, request, name)) return true;
  if (prior.values[name] === undefined && saysNothing(field, value)) return true;
  return metadata.aka?.split(" ").includes(spellingDigest(field, name, value)) ?? false;
}

/** Whether an update gives the resource another identity, for a type whose objects then pass between resources. */
export function changesIdentity(declaration: Declaration, prior: Stored, request: Request): boolean {
  return (
    declaration.passing?.from === declaration.type &&
    declaration.identity.by.some((name) => !unchanged(declaration, prior, request, name))
  );
}

/** Whether the `replaceOnChanges` option covers what has changed in this argument. */
function asksForReplacement(prior: Stored, request: Request, name: string): boolean {
  return (request.options.replaceOn ?? []).map(stepsOf).some(([argument, ...inner]) => {
    if (argument !== name) return false;
    return (
      hasUnknown(request.values[name]) ||
      !isDeepStrictEqual(valuesAt(prior.values[name], inner), valuesAt(request.values[name], inner))
    );
  });
}

export function holdsData({ inputs }: Declaration): boolean {
  return Object.values(inputs).some(({ losesData }) => losesData);
}

function dataLossRefusal(cause: string): string {
  return (
    `${cause} replaces this resource, and the data in it would be lost.\n` +
    "Undo the change, or set allowDataLoss: true on the resource."
  );
}

function adoptionRefusal(cause: string): string {
  return (
    `${cause} replaces this resource, which never happens while it has the import option.\n` +
    "Undo the change, or remove the option and run `pulumi up` first."
  );
}

/** Why a replacement that the engine has decided on by itself, without a diff, must not go ahead. */
export function refusalsOfForced(declaration: Declaration, request: Request): string[] {
  const cause = "The option replacementTrigger, replaceWith or deletedWith";
  if (request.options.import !== undefined) return [adoptionRefusal(cause)];
  return holdsData(declaration) && request.values.allowDataLoss !== true ? [dataLossRefusal(cause)] : [];
}

/**
 * Compares state with the program, without the network. `unknownsAreFinal` is set when the engine acts on this answer
 * at once, as it does for the dependants of a resource that it is about to delete.
 */
export function diff(
  declaration: Declaration,
  id: string,
  prior: Stored,
  request: Request,
  unknownsAreFinal: boolean,
): Difference {
  requireKnownFormat(prior);
  const { metadata } = prior;
  const edited = Object.keys(declaration.inputs).filter((name) => !unchanged(declaration, prior, request, name));
  const fixed = edited.filter((name) => fieldOf(declaration, name).change === "replaces");
  const replacement =
    fixed.length > 0 ? declaration.replacement?.({ id, prior: prior.values, changed: fixed }) : undefined;
  const changed = edited.filter((name) => replacement !== "needless" || !fixed.includes(name));
  const asked = changed.filter((name) => asksForReplacement(prior, request, name));
  const replaces = changed.filter((name) => fieldOf(declaration, name).change === "replaces" || asked.includes(name));
  if (metadata.unconfirmed) {
    // Only a create can give the engine the real id.
    return {
      changes: true,
      changed,
      replaces: replaces.length > 0 ? replaces : ["id"],
      deleteBeforeReplace: false,
      refusals: [],
    };
  }
  const certain = replaces.filter((name) => unknownsAreFinal || !hasUnknown(request.values[name]));

  const refusals = replaces.length > 0 ? [] : forbidden(declaration, prior.values, request.values);
  const losing = certain.filter(
    (name) => fieldOf(declaration, name).losesData || (asked.includes(name) && holdsData(declaration)),
  );
  if (losing.length > 0 && request.values.allowDataLoss !== true)
    refusals.push(dataLossRefusal(`Changing ${losing.join(" and ")}`));
  const imported = request.options.import;
  if (imported !== undefined && ![id, metadata.id, prior.options.import].includes(imported)) {
    refusals.push(
      `The import option names ${imported}, but this resource already manages ${id}.\n` +
        "Remove the option. To adopt the other object, use a new resource name, or `pulumi state delete` this one first.",
    );
  } else if (imported !== undefined && certain.length > 0) {
    refusals.push(adoptionRefusal(`Changing ${certain.join(" and ")}`));
  }

  return {
    // A delete sees only the stored outputs, so its timeout has to be saved by an update.
    changes:
      changed.length > 0 ||
      metadata.unfinished === true ||
      (request.options.reads ?? []).some((name) => prior.values[name] === undefined) ||
      prior.options.timeouts?.delete !== request.options.timeouts?.delete,
    changed,
    replaces,
    deleteBeforeReplace:
      replaces.length > 0 && (replacement === "deletesFirst" || cannotCoexist(declaration, prior, request, changed)),
    refusals,
  };
}

function cannotCoexist(declaration: Declaration, prior: Stored, request: Request, changed: string[]): boolean {
  const name = autoNamed(declaration)?.argument;
  // A generated name counts as new. If names are not random, the program has already set deleteBeforeReplace.
  const renamed = name !== undefined && (request.values[name] === undefined || request.options.autoName !== undefined);
  const identity = [...declaration.identity.by, ...(declaration.parent ? [declaration.parent.argument] : [])];
  const keepsIdentity = !declaration.identity.anonymous && !renamed && !identity.some((part) => changed.includes(part));
  const keeps = (argument: string, value: unknown): boolean =>
    Array.isArray(value)
      ? value.some((item) => [prior.values[argument]].flat().includes(item))
      : value !== undefined && !changed.includes(argument);
  const keepsExclusive = Object.entries(declaration.inputs).some(
    ([argument, { exclusive }]) =>
      exclusive && keeps(argument, request.partlyKnown?.[argument] ?? request.values[argument]),
  );
  return keepsIdentity || keepsExclusive;
}
