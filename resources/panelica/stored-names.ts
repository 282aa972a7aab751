// A panel may put a prefix before a name that it is sent, and make a path absolute.
import { line, parsedBy } from "../../provider/declaration";

/** The stored name without its account's prefix, as another spelling of the name. */
export function withoutOwner(stored: string, owner: string | undefined): string[] {
  return owner && stored.toLowerCase().startsWith(`${owner.toLowerCase()}_`) ? [stored.slice(owner.length + 1)] : [];
}

/** Accepts the requested text as a spelling of the stored text that ends with it. Use only for an object of ours. */
export function asAsked<Argument extends string>(
  stored: string,
  argument: Argument,
  { wanted, memo }: NoInfer<Record<"wanted" | "memo", Partial<Record<Argument, string>>>>,
): string[] {
  const asked = [memo[argument], wanted[argument]].find(
    (text) =>
      text !== undefined && text !== stored && stored.toLowerCase().endsWith(text.toLowerCase().replace(/\/$/, "")),
  );
  if (asked === undefined) return [];
  memo[argument] = asked;
  return [asked];
}

/** Makes an object whose name may gain a prefix, and gives the one row that is new and ends with that name. */
export async function createPrefixed<Row extends { id: string }>(
  list: () => Promise<Row[]>,
  name: [key: keyof Row, asked: string],
  create: () => Promise<unknown>,
): Promise<string | undefined> {
  const [key, asked] = name;
  const alike = async (): Promise<string[]> =>
    (await list()).filter((row) => String(row[key]).toLowerCase().endsWith(asked.toLowerCase())).map(({ id }) => id);
  const before = await alike();
  await create();
  // If this read fails, the lifecycle's own search takes over.
  const added = (await alike().catch(() => [])).filter((id) => !before.includes(id));
  return added.length === 1 ? added[0] : undefined;
}

const segmentsOf = (path: string): string[] => path.split("/").filter((segment) => !["", "."].includes(segment));

/** A folder inside another, with a slash at its start and none at its end. */
export const innerPath = line(500).pipe(
  parsedBy((typed) => {
    const segments = segmentsOf(typed);
    if (segments.includes("..") || typed.includes("\\"))
      throw new Error("must be a path such as /example.com/public_html, without .. or \\");
    return `/${segments.join("/")}`;
  }),
);

/** A stored path in the form of `innerPath`: what follows the folder `base`, if the panel made it absolute. */
export function pathInside(stored: string, base: string): string {
  const segments = segmentsOf(stored);
  const start = stored.startsWith("/home") ? segments.indexOf(base, 1) : -1;
  return `/${segments.slice(start + 1).join("/")}`;
}
