import type { Declaration } from "../../provider/declaration/declaration";
import type { Field } from "../../provider/declaration/types";
import { displayType } from "../../provider/declaration/values";
import { environmentName } from "../../provider/settings";
import type { Exported, Member } from "./comments";
import { programOf } from "./examples";

const NOTICE = "<!-- Generated from the declarations by `npm run docs`. -->";

const code = (text: string): string => `\`${text}\``;
const block = (program: string): string => `\`\`\`ts\n${program}\n\`\`\``;
const list = (names: string[]): string => names.map(code).join(", ") || "-";

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function page(title: string, ...parts: (string | false)[]): string {
  return `${[NOTICE, `# ${title}`, ...parts].filter(Boolean).join("\n\n")}\n`;
}

const nameCell = ({ name, optional }: Member): string => code(name + (optional ? "?" : ""));

function onChange(field: Field | undefined): string {
  if (!field) return "";
  if (field.losesData) return "replaces, **losing data**";
  return { inPlace: "in place", replaces: "replaces", local: "in state only" }[field.change];
}

function importSection({ parent, identity }: Declaration, { path, importId }: Exported): string[] {
  if (!importId)
    throw new Error(`${path} lacks a line such as "@importId \`example.com\`: its name." in its doc comment`);
  const id = JSON.stringify(importId.sample);
  const known = [...(parent ? [parent.argument] : []), ...identity.by];
  return [
    "## Import",
    "To manage one that exists already, declare it as it is and add the `import` option:",
    block(`new ${path}("existing", { /* its arguments */ }, { import: ${id}, protect: true });`),
    `The id is ${importId.meaning} \`${path}.get\` takes the same id, and only reads. ` +
      (identity.anonymous
        ? "Objects have no name of their own, so without `import` each resource makes a new one."
        : `Objects are told apart by ${list(known)}.`),
    "[Bringing in what you already have](../existing.md) has the rules, and shows how `discover` finds ids for you.",
  ];
}

export function resourcePage(declaration: Declaration, exported: Exported): string {
  const { doc, args, results } = exported;
  const { inputs, outputs, timeoutMinutes } = declaration;
  const described = ({ name, doc: text }: Member): string => {
    const field = inputs[name] ?? outputs[name];
    if (field && !text) throw new Error(`${declaration.type} lacks a doc comment on ${name}`);
    return [text, field?.secret && "Secret.", inputs[name]?.unreadable && "A refresh cannot see it."]
      .filter(Boolean)
      .join(" ");
  };
  const order = (member: Member): number => Object.keys(inputs).indexOf(member.name.replace(/\W.*/, ""));
  const extra = results.filter(({ name }) => name.replace(/\W.*/, "") in outputs || inputs[name]?.derived);
  return page(
    displayType(declaration.type),
    doc,
    "## Example",
    block(programOf(exported)),
    "## Arguments",
    table(
      ["Argument", "Type", "A change", "Meaning"],
      args
        .toSorted((a, b) => order(a) - order(b))
        .map((arg) => [nameCell(arg), code(arg.type), onChange(inputs[arg.name]), described(arg)]),
    ),
    timeoutMinutes !== undefined &&
      `An operation has ${timeoutMinutes} minutes, unless \`customTimeouts\` says otherwise.`,
    "## Outputs",
    `\`id\` and every argument${extra.length > 0 ? ", and:" : "."}`,
    extra.length > 0 &&
      table(
        ["Output", "Type", "Meaning"],
        extra.map((result) => [code(result.name), code(result.type), described(result)]),
      ),
    ...importSection(declaration, exported),
  );
}

function lookupSection(lookup: Exported): string {
  const { path, doc, args, results, returns } = lookup;
  const rows = (members: Member[]): string[][] =>
    members.map((member) => [nameCell(member), code(member.type), member.doc]);
  return [
    `### ${path}`,
    `${doc} Resolves to ${code(returns ?? "")}.`,
    block(programOf(lookup)),
    args.length > 0 && table(["Argument", "Type", "Meaning"], rows(args)),
    results.length > 0 && table(["Result", "Type", "Meaning"], rows(results)),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function vendorPage(vendor: string, surface: Exported[]): string {
  const own = surface.filter(({ path }) => path.startsWith(`${vendor}.`));
  const provider = own.find(({ path }) => path === `${vendor}.Provider`);
  if (!provider) throw new Error(`${vendor} exports no Provider`);
  const lookups = own.filter(({ path, returns }) => returns && !path.endsWith("Output"));
  return page(
    `${vendor}: settings and look-ups`,
    "## Settings",
    "Each setting comes from the stack's config, which `pulumi config set` writes, else from the environment.",
    table(
      ["Stack config", "Environment", "Meaning"],
      provider.args.map(({ name, doc }) => [code(`${vendor}:${name}`), code(environmentName(vendor, name)), doc]),
    ),
    `## ${provider.path}`,
    `${provider.doc} Its arguments are the settings above.`,
    block(programOf(provider)),
    lookups.length > 0 &&
      "## Look-ups\n\nEach takes `{ provider }` last. One with arguments has a twin ending in `Output`, which takes outputs.",
    ...lookups.map(lookupSection),
  );
}

export function indexPage(vendors: readonly string[], declarations: Declaration[]): string {
  const rows = declarations.map(({ type, inputs, evidence }) => {
    const where = (test: (field: Field) => unknown): string =>
      list(Object.entries(inputs).flatMap(([name, field]) => (test(field) ? [name] : [])));
    const link = `[${displayType(type)}](${displayType(type)}.md)`;
    return [
      link,
      where(({ change }) => change === "inPlace"),
      where(({ change }) => change === "replaces"),
      where(({ unreadable }) => unreadable),
      evidence,
    ];
  });
  return page(
    "Reference",
    `Settings and look-ups: ${vendors.map((vendor) => `[${vendor}](${vendor}.md)`).join(", ")}.`,
    "A refresh sees every argument but those in the fourth column. The last column is what the resource rests on: " +
      "replies **recorded** from a real panel, the **vendor docs**, the code of **other clients**, or what was **inferred** from those. " +
      "No resource has run against a live account.",
    table(["Resource", "Changes in place", "Replaces it", "A refresh cannot see", "Evidence"], rows),
  );
}
