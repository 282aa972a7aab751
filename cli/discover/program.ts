// Writes the program: names, references between resources, and their order.
import { isRecord } from "../../provider/clients/replies";
import { displayType } from "../../provider/declaration/values";
import { wordsFor } from "./collect";
import type { Draft } from "./draft";
import { Code, comment, enclosed, literal } from "./syntax";

const LONGEST_NAME = 60;

function slug(words: string[]): string {
  const spelt = words.join(" ").replace(/^@/, "apex").replaceAll("*", "wildcard").toLowerCase();
  return (spelt.match(/[\p{L}\p{N}]+/gu) ?? [])
    .join("-")
    .slice(0, LONGEST_NAME)
    .replace(/-$|\p{Cs}$/u, "");
}

function camelCase(name: string): string {
  return name
    .replace(/[^A-Za-z0-9]+(.?)/g, (_, next: string) => next.toUpperCase().replace(/\W/, ""))
    .replace(/^./, (first) => first.toLowerCase());
}

/** Hands out each name once, numbering the repeats. */
class Namer {
  private readonly counts = new Map<string, number>();

  take(name: string, separator: string, scope = ""): string {
    const count = (this.counts.get(scope + name) ?? 0) + 1;
    this.counts.set(scope + name, count);
    return count === 1 ? name : this.take(name + separator + count, separator, scope);
  }
}

const classOf = ({ declaration }: Draft): string => declaration.type.replace(/.*:/, "");

class ProgramWriter {
  readonly configKeys: string[] = [];
  private readonly byId = new Map<string, Draft>();
  private readonly names = new Map<Draft, string>();
  private readonly variables = new Map<Draft, string>();
  private readonly statements = new Map<Draft, string[]>();
  private readonly started = new Set<Draft>();
  private readonly identifiers = new Namer();

  constructor(drafts: Draft[]) {
    const logicalNames = new Namer();
    for (const one of drafts) this.byId.set(`${one.declaration.type} ${one.id}`, one);
    for (const one of drafts) {
      const words = wordsFor(one).map((word) => this.nameBehind(one, word));
      const { type } = one.args;
      if (typeof type === "string" && words[0] !== type) words.push(type);
      this.names.set(one, logicalNames.take(slug(words) || slug([classOf(one)]), "-", one.declaration.type));
    }
    drafts.forEach((one) => this.declare(one));
  }

  /** Each resource comes after those that it refers to. */
  text(): string[] {
    return [...this.statements].map(([one, lines]) => {
      const variable = this.variables.get(one);
      return [...lines.slice(0, -1), (variable ? `const ${variable} = ` : "") + lines.at(-1)].join("\n");
    });
  }

  /** An id says nothing to a reader, so the name of what it refers to stands in for it. */
  private nameBehind({ declaration }: Draft, word: string): string {
    const types = Object.values(declaration.inputs).map(({ refersTo }) => refersTo);
    const target = types.map((type) => this.byId.get(`${type} ${word}`)).find(Boolean);
    return (target && wordsFor(target)[0]) ?? word;
  }

  private declare(one: Draft): void {
    if (this.started.has(one)) return;
    this.started.add(one);
    const name = this.names.get(one) ?? "";
    const values = Object.keys(one.declaration.inputs).map((argument) => [argument, this.argument(one, argument)]);
    const parts = [name, Object.fromEntries(values), { import: one.id, protect: true }].map((part) =>
      literal(part, "  "),
    );
    const call = `new ${displayType(one.declaration.type)}`;
    this.statements.set(one, [
      ...(one.standIns.length > 0
        ? [comment(`UNREAD: ${one.standIns.join(", ")} has a stand-in. Put the real value in before the first up.`)]
        : []),
      ...(one.omitted.length > 0 ? [comment(`UNREAD: ${one.omitted.join(", ")} left out, and left alone.`)] : []),
      `${call}${enclosed("(", parts, ")", "", call.length)};`,
    ]);
  }

  private argument(one: Draft, argument: string): unknown {
    const { parent, inputs } = one.declaration;
    const value = one.args[argument];
    if (one.fromConfig.includes(argument)) {
      const key = this.identifiers.take(camelCase(`${this.names.get(one)}-${classOf(one)}-${argument}`), "");
      this.configKeys.push(key);
      return new Code(`config.requireSecret(${literal(key)})`);
    }
    if (parent?.argument === argument) return this.reference(parent.is.type, one.place.id, value) ?? value;
    const refer = (item: unknown): unknown =>
      isRecord(item)
        ? Object.fromEntries(Object.entries(item).map(([key, part]) => [key, key.endsWith("Id") ? refer(part) : part]))
        : (this.reference(inputs[argument]?.refersTo, item, item) ?? item);
    return Array.isArray(value) ? value.map(refer) : refer(value);
  }

  private reference(type: string | undefined, id: unknown, value: unknown): Code | undefined {
    const target = type === undefined ? undefined : this.byId.get(`${type} ${String(id)}`);
    if (!target) return undefined;
    this.declare(target);
    // Two resources that refer to each other cannot both come first, so one keeps the plain value.
    if (!this.statements.has(target)) return undefined;
    const identifier = camelCase(`${this.names.get(target)}-${classOf(target)}`.replace(/^[^a-z]+/i, ""));
    const variable = this.variables.get(target) ?? this.identifiers.take(identifier, "");
    this.variables.set(target, variable);
    const { inputs, outputs } = target.declaration;
    const byName = value !== id && target.live.name === value && ("name" in inputs || "name" in outputs);
    return new Code(`${variable}.${byName ? "name" : "id"}`);
  }
}

export function writeProgram(vendor: string, drafts: Draft[], gaps: string[]): string {
  const writer = new ProgramWriter(drafts.filter(({ obstacle }) => !obstacle));
  const leftOut = drafts.filter(({ obstacle }) => obstacle);
  const { configKeys } = writer;
  const sections = [
    [
      "Written by `pulumi-hostkit discover`. The first `pulumi up` shows these as creates, but only adopts them.",
      "After it you can remove each `import`. `protect` keeps a resource from being deleted until you remove that too.",
      ...(configKeys.length > 0 ? ["First set each of these to its present value:"] : []),
      ...configKeys.map((key) => `  pulumi config set --secret ${key}`),
    ].map(comment),
    [
      ...(configKeys.length > 0 ? ['import * as pulumi from "@pulumi/pulumi";'] : []),
      `import { ${vendor} } from "pulumi-hostkit";`,
    ],
    configKeys.length > 0 ? ["const config = new pulumi.Config();"] : [],
    ...writer.text().map((statement) => [statement]),
    [
      ...leftOut.map(
        (one) =>
          `LEFT OUT: ${displayType(one.declaration.type)} ${wordsFor(one).join(" in ")} (id ${one.id}): ${one.obstacle}`,
      ),
      ...gaps.map((gap) => `LEFT OUT: ${gap}`),
    ].map(comment),
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
