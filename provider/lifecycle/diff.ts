import type { Bag, Declaration } from "./define";
import { autoNamed, computeName } from "./names";
import { bookkeepingOf, type Inputs, type State } from "./state";
import { fieldOf, hasUnknown, same, spellingDigest } from "./values";

export interface Difference {
  changes: boolean;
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
  const book = bookkeepingOf(olds);
  const unchanged = (name: string, value = news[name]): boolean => {
    const field = fieldOf(declaration, name);
    if (book.unsaved?.includes(name) || (value === undefined && !field.removable)) return true;
    if (hasUnknown(value)) return false;
    if (same(field, olds[name], value)) return true;
    return book.aka?.split(" ").includes(spellingDigest(field, name, value)) ?? false;
  };
  const changed = Object.keys(declaration.inputs).filter((name) => !unchanged(name));
  const replaces = changed.filter((name) => fieldOf(declaration, name).change === "replaces");
  const certain = replaces.filter((name) => unknownsAreFinal || !hasUnknown(news[name]));

  const refusals = replaces.length > 0 ? [] : forbidden(declaration, olds, news);
  const losing = certain.filter((name) => fieldOf(declaration, name).losesData);
  if (losing.length > 0 && news.allowDataLoss !== true) {
    refusals.push(
      `Changing ${losing.join(" and ")} replaces this resource, and the data in it would be lost.\n` +
        "Undo the change, or set allowDataLoss: true on the resource.",
    );
  }
  const imported = news.__options?.import;
  if (imported !== undefined && ![id, book.id, olds.__options?.import].includes(imported)) {
    refusals.push(
      `The import option names ${imported}, but this resource already manages ${id}.\n` +
        "Remove the option, or adopt the other object under a new resource name.",
    );
  } else if (imported !== undefined && certain.length > 0) {
    refusals.push(
      `Changing ${certain.join(" and ")} replaces this resource, which never happens while it has the import option.\n` +
        "Undo the change, or remove the option and run `pulumi up` first.",
    );
  }

  return {
    // A delete sees only the stored outputs, so its timeout has to be saved by an update.
    changes:
      changed.length > 0 ||
      book.unfinished === true ||
      olds.__options?.timeouts?.delete !== news.__options?.timeouts?.delete,
    replaces,
    deleteBeforeReplace: replaces.length > 0 && cannotCoexist(declaration, olds, news, unchanged),
    refusals,
  };
}

function cannotCoexist(
  declaration: Declaration,
  olds: State,
  news: Inputs,
  unchanged: (name: string, value?: unknown) => boolean,
): boolean {
  const naming = news.__options?.autoName === undefined ? undefined : autoNamed(declaration);
  const successor = naming ? { ...news, [naming.argument]: computeName(declaration, news, news, naming.style) } : news;
  const identity = [...declaration.identity, ...(declaration.parent ? [declaration.parent.argument] : [])];
  const keepsIdentity = !declaration.anonymous && identity.every((name) => unchanged(name, successor[name]));
  const keeps = (name: string, value: unknown): boolean =>
    Array.isArray(value)
      ? value.some((item) => [olds[name]].flat().includes(item))
      : value !== undefined && unchanged(name);
  const keepsExclusive = Object.entries(declaration.inputs).some(
    ([name, { exclusive }]) => exclusive && keeps(name, news[name]),
  );
  return keepsIdentity || keepsExclusive;
}
