// Writes a program that uses every public name, argument and result. It must compile against every later version.
import ts from "typescript";
import { compileEntries } from "../../scripts/reference/compiler";
import { checkout } from "../support/real-engine";

const ENTRIES = {
  hostkit: ["pulumi-hostkit", "index.ts"],
  clients: ["pulumi-hostkit/clients", "provider/clients/index.ts"],
  host: ["pulumi-hostkit/host", "host.ts"],
  sandbox: ["pulumi-hostkit/sandbox", "sandbox/index.ts"],
};
const PULUMI_TYPES = {
  ResourceProvider: "pulumi.dynamic.ResourceProvider",
  FileArchive: "pulumi.asset.FileArchive",
  CustomResourceOptions: "pulumi.CustomResourceOptions",
  ResourceOptions: "pulumi.ResourceOptions",
  InvokeOptions: "pulumi.InvokeOptions",
  ProviderResource: "pulumi.ProviderResource",
};
const GLOBAL_TYPES = /^(Promise|Map|Set|Date|Buffer|Error|RegExp)$/;
const MAX_DEPTH = 4;

const isOurs = ({ declarations = [] }: ts.Symbol) =>
  !declarations.some((node) => node.getSourceFile().fileName.includes("node_modules"));
const isForeign = ({ symbol }: ts.Type) => symbol && !isOurs(symbol) && !(symbol.flags & ts.SymbolFlags.TypeLiteral);
const isPublic = ({ valueDeclaration: node, name }: ts.Symbol) =>
  !/^(__|#|prototype$)/.test(name) &&
  !(node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
const isOptional = ({ flags }: ts.Symbol) => (flags & ts.SymbolFlags.Optional) !== 0;
const distinct = (texts: string[]) => [...new Set(texts)].sort();
const key = ({ name }: ts.Symbol) => (/^\w+$/.test(name) ? name : JSON.stringify(name));

class Writer {
  constructor(private readonly checker: ts.TypeChecker) {}

  namespace(symbol: ts.Symbol, prefix: string): string[] {
    return this.checker.getExportsOfModule(symbol).flatMap((alias) => {
      const member = alias.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(alias) : alias;
      const path = `${prefix}.${alias.name}`;
      if (member.flags & ts.SymbolFlags.Module) return this.namespace(member, path);
      const typeOnly = alias.declarations.some((node) => ts.isTypeOnlyImportOrExportDeclaration(node));
      if (typeOnly || !(member.flags & ts.SymbolFlags.Value)) return [`given<${path}>();`];
      return this.uses(path, this.checker.getTypeOfSymbol(member));
    });
  }

  /** Calls a function or class with all its arguments, and with the fewest. */
  private uses(path: string, type: ts.Type): string[] {
    const [built] = type.getConstructSignatures();
    const signatures = built ? [built] : type.getCallSignatures();
    if (signatures.length === 0) return [`gives<${this.type(type)}>(${path});`];
    const calls = signatures.flatMap((signature) => {
      const call = (all: boolean) => {
        const passed = signature.parameters.filter(
          ({ valueDeclaration: node }) => all || !this.checker.isOptionalParameter(node as ts.ParameterDeclaration),
        );
        const values = passed.map((parameter) => this.value(this.checker.getTypeOfSymbol(parameter), all));
        return `${built ? "new " : ""}${path}(${values.join(", ")})`;
      };
      return [`gives<${this.type(signature.getReturnType())}>(${call(true)});`, `${call(false)};`];
    });
    if (!built) return calls;
    const methods = (owner: string, of: ts.Type) =>
      this.members(of)
        .filter((member) => this.checker.getTypeOfSymbol(member).getCallSignatures().length > 0)
        .flatMap((member) => this.uses(`${owner}.${member.name}`, this.checker.getTypeOfSymbol(member)));
    return [...calls, ...methods(path, type), ...methods(`given<${path}>()`, built.getReturnType())];
  }

  /** An argument. Objects are spelt out as literals, since only then is a member that has gone an error. */
  private value(type: ts.Type, all: boolean): string {
    const choices = (type.isUnion() ? type.types : [type]).filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));
    const literals = choices.flatMap((choice) => {
      if (this.checker.isArrayType(choice)) return [`[${this.value(this.argumentsOf(choice)[0], all)}]`];
      if (!this.isRecord(choice)) return [];
      const members = this.members(choice).filter((member) => all || !isOptional(member));
      return [
        `{ ${members.map((member) => `${key(member)}: ${this.value(this.checker.getTypeOfSymbol(member), all)}`).join(", ")} }`,
      ];
    });
    const whole = `given<${this.type(type, 0, true)}>()`;
    if (literals.length === 0) return whole;
    return distinct(all ? [...literals, whole] : literals).reduce((rest, choice) => `(either ? ${choice} : ${rest})`);
  }

  /** A type by its structure. What cannot be spelt becomes the type that always fits: `never` going in, `unknown` coming out. */
  private type(type: ts.Type, depth = 0, goingIn = false): string {
    const inner = (other: ts.Type, flip = false) => this.type(other, depth, goingIn !== flip);
    const anything = goingIn ? "never" : "unknown";
    const output = (type.isIntersection() ? type.types : [type]).find(
      ({ symbol }) => symbol?.name === "OutputInstance",
    );
    if (output) return `pulumi.${goingIn ? "OutputInstance" : "Output"}<${inner(this.argumentsOf(output)[0])}>`;
    if (type.flags & ts.TypeFlags.Boolean) return "boolean";
    if (type.isUnion()) return this.union(distinct(type.types.map((choice) => inner(choice))));
    if (type.flags & ts.TypeFlags.TypeParameter) return anything;
    if (!(type.flags & ts.TypeFlags.StructuredType)) return this.checker.typeToString(type);
    if (this.checker.isArrayType(type)) return `${type.symbol.name}<${inner(this.argumentsOf(type)[0])}>`;
    if (this.checker.isTupleType(type)) return goingIn ? anything : "readonly unknown[]";

    const name = type.aliasSymbol?.name in PULUMI_TYPES ? type.aliasSymbol.name : type.symbol?.name;
    if (name in PULUMI_TYPES) return PULUMI_TYPES[name];
    if (GLOBAL_TYPES.test(name)) {
      const parameters = /Promise|Map|Set/.test(name) ? this.argumentsOf(type).map((item) => inner(item)) : [];
      return parameters.length > 0 ? `${name}<${parameters.join(", ")}>` : name;
    }
    const [signature] = type.getCallSignatures();
    if (signature) {
      const parameters = signature.parameters.map((parameter) => {
        const optional = this.checker.isOptionalParameter(parameter.valueDeclaration as ts.ParameterDeclaration);
        return `${parameter.name}${optional ? "?" : ""}: ${inner(this.checker.getTypeOfSymbol(parameter), true)}`;
      });
      return `((${parameters.join(", ")}) => ${inner(signature.getReturnType())})`;
    }
    if (depth >= MAX_DEPTH || (goingIn && (type.isClass() || isForeign(type)))) return anything;
    const index = type.getStringIndexType();
    const members = this.members(type).map(
      (member) =>
        `${key(member)}${isOptional(member) ? "?" : ""}: ${this.type(this.checker.getTypeOfSymbol(member), depth + 1, goingIn)}`,
    );
    return `{ ${[...members, ...(index ? [`[key: string]: ${inner(index)}`] : [])].join("; ")} }`;
  }

  /** Shortens a value, its promise and its output to `pulumi.Input`. */
  private union(choices: string[]): string {
    const inputs = choices.flatMap((choice) => /^pulumi\.OutputInstance<(.*)>$/.exec(choice)?.[1] ?? []);
    const input = inputs.find((inner) => choices.includes(`Promise<${inner}>`));
    if (input === undefined) return choices.join(" | ");
    const covered = [`Promise<${input}>`, `pulumi.OutputInstance<${input}>`, input, ...input.split(" | ")];
    return [`pulumi.Input<${input}>`, ...choices.filter((choice) => !covered.includes(choice))].join(" | ");
  }

  private isRecord(type: ts.Type): boolean {
    return (
      (type.flags & ts.TypeFlags.StructuredType) !== 0 &&
      !isForeign(type) &&
      !type.isClass() &&
      this.members(type).length > 0
    );
  }

  private members(type: ts.Type): ts.Symbol[] {
    return this.checker.getPropertiesOfType(type).filter((member) => isPublic(member) && isOurs(member));
  }

  private argumentsOf(type: ts.Type): readonly ts.Type[] {
    return this.checker.getTypeArguments(type as ts.TypeReference);
  }
}

export function publicTypes() {
  const entries = Object.entries(ENTRIES);
  const { checker, modules } = compileEntries(
    checkout,
    entries.map(([, [, file]]) => file),
  );
  const writer = new Writer(checker);
  return [
    "// Generated by `npm run freeze`. It is compiled, and never run.",
    'import * as pulumi from "@pulumi/pulumi";',
    ...entries.map(([name, [specifier]]) => `import * as ${name} from "${specifier}";`),
    "",
    "declare function given<T>(): T;",
    "declare function gives<T>(value: T): void;",
    "declare const either: boolean;",
    "",
    ...entries.flatMap(([name], index) => writer.namespace(modules[index], name)),
    "",
  ].join("\n");
}
