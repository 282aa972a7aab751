import { isDeepStrictEqual } from "node:util";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { fieldOf, hasUnknown, same, saysNothing, spellingDigest } from "../declaration/values";
import { metadataOf, type Inputs, type State } from "../state/format";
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

function unchanged(declaration: Declaration, olds: State, news: Inputs, name: string): boolean {
  const value = news[name];
  const field = fieldOf(declaration, name);
  const metadata = metadataOf(olds);
  if (metadata.unsaved?.includes(name)) return true;
  if (value === undefined) return !field.removable || saysNothing(field, olds[name]);
  if (hasUnknown(value)) return false;
  if (same(field, olds[name], value) || standsForOmitted(declaration, olds, news, name)) return true;
  if (olds[name] === undefined && saysNothing(field, value)) return true;
  return metadata.aka?.split(" ").includes(spellingDigest(field, name, value)) ?? false;
}

export function changesIdentity(declaration: Declaration, olds: State, news: Inputs): boolean {
  return declaration.identity.by.some((name) => !unchanged(declaration, olds, news, name));
}

/** Whether the `replaceOnChanges` option covers what has changed in this argument. */
function asksForReplacement(olds: State, news: Inputs, name: string): boolean {
  return (news.__options?.replaceOn ?? []).map(stepsOf).some(([argument, ...inner]) => {
    if (argument !== name) return false;
    return hasUnknown(news[name]) || !isDeepStrictEqual(valuesAt(olds[name], inner), valuesAt(news[name], inner));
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
export function refusalsOfForced(declaration: Declaration, news: Inputs): string[] {
  const cause = "The option replacementTrigger, replaceWith or deletedWith";
  if (news.__options?.import !== undefined) return [adoptionRefusal(cause)];
  return holdsData(declaration) && news.allowDataLoss !== true ? [dataLossRefusal(cause)] : [];
}

/**
 * Compares state with the program, without the network. `unknownsAreFinal` is set when the engine acts on this answer
 * at once, as it does for the dependants of a resource that it is about to delete.
 */
export function diff(
  declaration: Declaration,
  id: string,
  olds: State,
  news: Inputs,
  unknownsAreFinal: boolean,
): Difference {
  const metadata = metadataOf(olds);
  const edited = Object.keys(declaration.inputs).filter((name) => !unchanged(declaration, olds, news, name));
  const fixed = edited.filter((name) => fieldOf(declaration, name).change === "replaces");
  const replacement = fixed.length > 0 ? declaration.replacement?.({ id, prior: olds, changed: fixed }) : undefined;
  const changed = edited.filter((name) => replacement !== "needless" || !fixed.includes(name));
  const asked = changed.filter((name) => asksForReplacement(olds, news, name));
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
  const certain = replaces.filter((name) => unknownsAreFinal || !hasUnknown(news[name]));

  const refusals = replaces.length > 0 ? [] : forbidden(declaration, olds, news);
  const losing = certain.filter(
    (name) => fieldOf(declaration, name).losesData || (asked.includes(name) && holdsData(declaration)),
  );
  if (losing.length > 0 && news.allowDataLoss !== true)
    refusals.push(dataLossRefusal(`Changing ${losing.join(" and ")}`));
  const imported = news.__options?.import;
  if (imported !== undefined && ![id, metadata.id, olds.__options?.import].includes(imported)) {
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
      olds.__options?.timeouts?.delete !== news.__options?.timeouts?.delete,
    changed,
    replaces,
    deleteBeforeReplace:
      replaces.length > 0 && (replacement === "deletesFirst" || cannotCoexist(declaration, olds, news, changed)),
    refusals,
  };
}

function cannotCoexist(declaration: Declaration, olds: State, news: Inputs, changed: string[]): boolean {
  const name = autoNamed(declaration)?.argument;
  // Where names are not random, the program has set deleteBeforeReplace.
  const renamed = name !== undefined && (news[name] === undefined || news.__options?.autoName !== undefined);
  const identity = [...declaration.identity.by, ...(declaration.parent ? [declaration.parent.argument] : [])];
  const keepsIdentity = !declaration.identity.anonymous && !renamed && !identity.some((part) => changed.includes(part));
  const keeps = (argument: string, value: unknown): boolean =>
    Array.isArray(value)
      ? value.some((item) => [olds[argument]].flat().includes(item))
      : value !== undefined && !changed.includes(argument);
  const keepsExclusive = Object.entries(declaration.inputs).some(
    ([argument, { exclusive }]) => exclusive && keeps(argument, news.__partly?.[argument] ?? news[argument]),
  );
  return keepsIdentity || keepsExclusive;
}
