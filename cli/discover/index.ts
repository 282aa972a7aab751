import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { Accounts } from "../../provider/apply/account";
import type { Declaration } from "../../provider/declaration/declaration";
import { displayType } from "../../provider/declaration/values";
import { refuse } from "../../provider/errors";
import { suggest } from "../../provider/text/suggest";
import { VENDORS } from "../../resources/registry";
import { apisOf, configFrom, isConfigured, readOnly, settingsOptions, settingsUsage, vendorNamed } from "../account";
import { UsageError } from "../command";
import { collect, type Collection } from "./collect";
import { draft } from "./draft";
import { writeProgram } from "./program";

export const usage = `Usage: pulumi-hostkit discover VENDOR [OPTIONS]

Prints a TypeScript program that adopts what the account holds. It only reads.
VENDOR is one of ${VENDORS.join(", ")}.

Options:
${settingsUsage}
  -t, --type TYPE    Only this type, such as Vm. Repeat it, or use commas, for several
  -n, --name TEXT    Only what has this text in its name, or in its zone's, site's or server's. * matches anything
  -o, --out FILE     Write the program to a new file`;

function ofTypes(declarations: Declaration[], typed: string[]): Declaration[] {
  const shortName = ({ type }: Declaration): string => displayType(type).replace(/^\w+\./, "");
  const chosen = typed
    .flatMap((list) => list.split(","))
    .map((type) => {
      const spelt = displayType(type.trim()).toLowerCase();
      const match = declarations.find((one) =>
        [shortName(one), displayType(one.type)].some((name) => name.toLowerCase() === spelt),
      );
      if (!match) throw new UsageError(`Unknown type "${type}". ${suggest(type, declarations.map(shortName))}`);
      return match;
    });
  return chosen.length > 0 ? [...new Set(chosen)] : declarations;
}

function nameFilter(patterns: string[]): (words: string[]) => boolean {
  const holds = (word: string, pattern: string): boolean =>
    pattern
      .toLowerCase()
      .split("*")
      .reduce((from, part) => {
        const at = from < 0 ? -1 : word.toLowerCase().indexOf(part, from);
        return at < 0 ? -1 : at + part.length;
      }, 0) >= 0;
  return (words) => patterns.length === 0 || patterns.some((pattern) => words.some((word) => holds(word, pattern)));
}

export async function run(args: string[]): Promise<number> {
  const options = {
    ...settingsOptions,
    type: { type: "string", short: "t", multiple: true },
    name: { type: "string", short: "n", multiple: true },
    out: { type: "string", short: "o" },
  } as const;
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options });
  if (positionals.length !== 1) throw new UsageError(`Name one vendor: ${VENDORS.join(", ")}.`);
  const vendor = vendorNamed(positionals.join());
  const { out } = values;
  if (out !== undefined && existsSync(out))
    refuse(`${out} exists already, and is never overwritten. Choose another name.`);

  const config = await configFrom(values);
  const wanted = ofTypes([...apisOf([vendor]).values()].flat(), values.type ?? []);
  const configured = wanted.filter(({ api }) => isConfigured(api, config));
  const accounts = new Accounts();
  const collections: Collection[] = [];
  await readOnly(async () => {
    for (const declaration of configured.length > 0 ? configured : wanted) {
      collections.push(await collect(declaration, accounts.of(declaration.api, config), nameFilter(values.name ?? [])));
    }
  }).finally(() => accounts.close());

  const drafts = await Promise.all(collections.flatMap(({ found }) => found).map(draft));
  const gaps = collections.flatMap((collection) => collection.gaps);
  const program = writeProgram(vendor, drafts, gaps);
  if (out === undefined) process.stdout.write(program);
  else {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, program, { flag: "wx" });
  }

  const leftOut = drafts.filter(({ obstacle }) => obstacle).length;
  console.error(`Declared ${drafts.length - leftOut} resource(s)${out === undefined ? "" : ` in ${out}`}.`);
  if (leftOut > 0) console.error(`${leftOut} more cannot be declared as they are. The end of the program says why.`);
  for (const lack of new Set(collections.flatMap(({ lacks }) => lacks))) console.error(`Skipped ${lack}.`);
  for (const gap of gaps) console.error(`Could not read ${gap}`);
  return gaps.length > 0 ? 1 : 0;
}
