// Which values of a resource are secret. An argument is judged leaf by leaf, so that one secret does not hide the rest.
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { hasUnknown, isSecretField, UNKNOWN } from "../declaration/values";
import { credentialsIn } from "../text/credentials";
import { digest } from "../text/digest";
import type { Options, Request } from "./format";

export interface Leaf {
  /** The argument's name, then the keys and indexes inside it. */
  path: string[];
  text: string;
}

export type Valued = Pick<Request, "values" | "options">;

function leavesOf(value: unknown, path: string[] = []): Leaf[] {
  if (typeof value === "string") return [{ path, text: value }];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) => leavesOf(member, [...path, key]));
}

/** The arguments and outputs that are secret in the resource's outputs, whatever the program does. */
export function secretFields({ inputs, outputs }: Declaration): string[] {
  return Object.entries({ ...inputs, ...outputs }).flatMap(([name, field]) => (isSecretField(field) ? name : []));
}

/**
 * `options.plain` for the checked `values`. They are matched with the `given` ones by text, since checking may have
 * sorted a list or respelt a key.
 */
export function plainLeaves(
  declaration: Declaration,
  given: Bag,
  values: Bag,
  { run, secrets = [] }: Options,
): string | undefined {
  // A saved plan holds each known input to its value, and an unknown object has leaves that we cannot list yet.
  if ([...secrets, ...secretFields(declaration)].some((name) => hasUnknown(values[name]))) return UNKNOWN;
  const paths = new Set(run?.plain);
  if (paths.size === 0) return undefined;
  const keyOf = ({ path, text }: Leaf): string => JSON.stringify([path[0], text.replaceAll("\r\n", "\n").trim()]);
  const asText = JSON.parse(JSON.stringify(given), (_key, value: unknown) =>
    typeof value === "object" ? value : String(value),
  ) as Bag;
  const isPlain = new Map<string, boolean>();
  for (const leaf of leavesOf(asText))
    isPlain.set(keyOf(leaf), isPlain.get(keyOf(leaf)) !== false && paths.has(digest(leaf.path)));
  const plain = leavesOf(values).filter((leaf) => isPlain.get(keyOf(leaf)));
  return (
    plain
      .map(({ path }) => digest(path))
      .sort()
      .join(" ") || undefined
  );
}

/** The leaves that are plain under both options, for an entry that pairs old values with new options. */
export function plainInBoth(a: Options, b: Options): string | undefined {
  return (
    a.plain
      ?.split(" ")
      .filter((leaf) => b.plain?.includes(leaf))
      .join(" ") || undefined
  );
}

export interface Sorted {
  /** Each secret, under the path of the leaf that holds it. */
  secret: Leaf[];
  /** The leaves that Pulumi itself shows. */
  open: Leaf[];
}

/** Sorts the values of one resource: what the program asks for, if that is known, and then what state holds. */
export function sortedBySecrecy(declaration: Declaration, resources: Valued[]): Sorted {
  const always = secretFields(declaration);
  const sorted: Sorted = { secret: [], open: [] };
  // State may be from a version that did not note plain leaves, so the program's word also holds for an equal leaf there.
  const knownPlain = new Set<string>();
  for (const { values, options } of resources) {
    for (const leaf of leavesOf(values)) {
      const { path, text } = leaf;
      const [name = ""] = path;
      if (!always.includes(name) && !options.secrets?.includes(name)) {
        sorted.open.push(leaf);
        continue;
      }
      const field = declaration.inputs[name];
      const mayBePlain = field?.secretByLeaf || !always.includes(name);
      if (mayBePlain && options.plain?.includes(digest(path))) knownPlain.add(JSON.stringify(leaf));
      const key = path.at(-1) ?? "";
      const isPlain = knownPlain.has(JSON.stringify(leaf)) && !field?.secretIf?.({ [key]: text });
      const secrets = isPlain ? credentialsIn(key, text) : [text];
      sorted.secret.push(...secrets.map((secret) => ({ path, text: secret })));
    }
  }
  return sorted;
}
