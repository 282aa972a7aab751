// The names that objects get when the program gives none.
import { randomInt, randomUUID } from "node:crypto";
import type { Declaration } from "../declaration/declaration";
import type { NameStyle } from "../declaration/types";
import { digest } from "../text/digest";
import type { Naming, Request } from "./format";

const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const DIGITS = "0123456789";
/** The random expressions of `pulumi:autonaming`. */
const ALPHABETS: Record<string, string> = {
  hex: `${DIGITS}abcdef`,
  alphanum: LETTERS + DIGITS,
  string: LETTERS,
  num: DIGITS,
};
const RANDOM = /\$\{(?:(hex|alphanum|string|num)\((\d{1,3})\)|uuid)\}/g;
const SUFFIX_LENGTH = 7;
const PLACE_LENGTH = 3;

export function autoNamed(declaration: Declaration): { argument: string; style: NameStyle } | undefined {
  const [argument, field] = Object.entries(declaration.inputs).find(([, { autoName }]) => autoName) ?? [];
  return argument && field?.autoName ? { argument, style: field.autoName } : undefined;
}

/** Whether each new object gets a name that no other create has used. */
export function isRandom(naming: Naming | undefined): boolean {
  return naming === undefined || (naming !== "disabled" && naming.pattern.search(RANDOM) >= 0);
}

/** How one resource's objects are named. */
export interface Namer {
  draw(): string;
  /** Whether a resource of this logical name, in any stack, may have drawn the name. */
  resembles(name: string): boolean;
  /** Whether this very resource, with the same parents and stack name, may have drawn the name. */
  fits(name: string): boolean;
}

function pick(alphabet: string, count: number): string {
  return Array.from({ length: count }, () => alphabet[randomInt(alphabet.length)]).join("");
}

/** The logical name and seven hex digits, of which the first three follow from the resource's place in its stack. */
function suffixNamer({ label, options }: Request, style: NameStyle): Namer {
  const words = label
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, " ")
    .trim()
    .slice(0, style.maxLength - SUFFIX_LENGTH - 1)
    .trim();
  const stem = [...(words || "hostkit").split(" "), ""].join(style.separator);
  const start = stem + digest(options.seed, PLACE_LENGTH);
  const resembles = (name: string): boolean => name.startsWith(stem) && /^[0-9a-f]{7}$/.test(name.slice(stem.length));
  return {
    draw: () => start + pick(ALPHABETS.hex ?? "", SUFFIX_LENGTH - PLACE_LENGTH),
    resembles,
    fits: (name) => resembles(name) && name.startsWith(start),
  };
}

function patternNamer({ label }: Request, pattern: string): Namer {
  // The logical name goes in last, so that nothing in it is read as an expression.
  const parts = pattern.split("${name}");
  const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  const drawn = (part: string): string =>
    part.replace(RANDOM, (_, kind?: string, count?: string) =>
      kind ? pick(ALPHABETS[kind] ?? "", Number(count)) : randomUUID(),
    );
  const anyDrawn = (part: string): string => part.replace(RANDOM, "\0").split("\0").map(escaped).join("[a-z0-9-]+");
  const form = new RegExp(`^${parts.map(anyDrawn).join(escaped(label))}$`);
  const fits = (name: string): boolean => form.test(name);
  return { draw: () => parts.map(drawn).join(label), resembles: fits, fits };
}

export function namerFor(request: Request, style: NameStyle, naming: Naming | undefined): Namer {
  return typeof naming === "object" ? patternNamer(request, naming.pattern) : suffixNamer(request, style);
}
