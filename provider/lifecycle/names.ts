import { digest } from "../text/digest";
import type { Bag, Declaration } from "./define";
import type { Inputs } from "./state";
import type { NameStyle } from "./types";
import { hasUnknown, meaning, UNKNOWN } from "./values";

export function autoNamed(declaration: Declaration): { argument: string; style: NameStyle } | undefined {
  const [argument, field] = Object.entries(declaration.inputs).find(([, { autoName }]) => autoName) ?? [];
  return argument && field?.autoName ? { argument, style: field.autoName } : undefined;
}

/**
 * The logical name plus a suffix. The suffix follows the resource's place in its stack, so that stacks do not collide
 * and a rerun finds its own object, and the arguments that force a replacement, so that old and new can both exist.
 */
export function computeName(
  declaration: Declaration,
  args: Bag,
  { __label = "", __options }: Inputs,
  style: NameStyle,
): string {
  const forcing = Object.entries(declaration.inputs)
    .filter(([name, field]) => field.change === "replaces" && !field.autoName && !field.secret && name in args)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  if (forcing.some(([name]) => hasUnknown(args[name]))) return UNKNOWN;
  const suffix = digest([__options?.seed, forcing.map(([name, field]) => [name, meaning(field, args[name])])], 7);
  const words = __label
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, " ")
    .trim()
    .slice(0, style.maxLength - suffix.length - 1)
    .trim();
  return [...(words || "hostkit").split(" "), suffix].join(style.separator);
}
