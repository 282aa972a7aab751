import type { Account } from "../../provider/apply/account";
import type { Declaration } from "../../provider/declaration/declaration";
import type { Live, Place } from "../../provider/declaration/live";
import { displayType } from "../../provider/declaration/values";
import { isKind, lackedBy, messageOf } from "../../provider/errors";
import { mapLimited } from "../../provider/http/locks";
import { explore } from "../account";

export interface Found {
  declaration: Declaration;
  place: Place;
  /** The id in the form that `import` takes. */
  id: string;
  live: Live;
}

export interface Collection {
  found: Found[];
  /** What could not be read, and why. */
  gaps: string[];
  /** The features that a panel or a server does not have. */
  lacks: string[];
}

/** The words that a person would know an object by. */
export function wordsFor({ declaration, place, live }: Omit<Found, "id">): string[] {
  const own = declaration.identity.by
    .filter((name) => name !== "region" && !declaration.inputs[name]?.secret)
    .map((name) => live[name]);
  const words = own
    .flat()
    .filter((word) => typeof word === "string" || typeof word === "number")
    .map(String);
  return [words[0] ?? (declaration.parent ? "" : live.id), place.name].filter(Boolean);
}

const isOffered = ({ vendorCreated, worthKeeping }: Live): boolean => !vendorCreated || worthKeeping === true;

/** Everything of one type that the account holds and the vendor did not put there. */
export async function collect(
  declaration: Declaration,
  account: Account,
  wanted: (words: string[]) => boolean,
): Promise<Collection> {
  const explorer = explore(declaration, account);
  const gaps: string[] = [];
  const lacks: string[] = [];
  const attempt = <T>(where: string, read: () => Promise<T[]>): Promise<T[]> =>
    read().catch((error: unknown) => {
      if (!isKind(error, "refused", "shape", "garbled")) throw error;
      const lacking = lackedBy(error);
      if (lacking) lacks.push(`${displayType(declaration.type)}: it needs ${lacking}`);
      else gaps.push(`${displayType(declaration.type)}${where}: ${messageOf(error).split("\n", 1).join()}`);
      return [];
    });

  const places = await attempt("", () => explorer.places());
  const listed = await mapLimited(places, 4, (place) =>
    attempt(place.name && ` in ${place.name}`, async () =>
      (await explorer.list(place)).map((live) => ({ declaration, place, live })),
    ),
  );
  const chosen = listed.flat().filter((object) => isOffered(object.live) && wanted(wordsFor(object)));
  const found = await mapLimited(chosen, 8, ({ place, live }) =>
    attempt(` ${live.id}`, async () => {
      const whole = await explorer.inspect(place, live.id);
      return whole && isOffered(whole.live) ? [{ declaration, place, ...whole }] : [];
    }),
  );
  return { found: found.flat(), gaps, lacks };
}
