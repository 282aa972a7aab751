// Reads the public classes, functions and their doc comments through the compiler, as an editor would show them.
import ts from "typescript";
import { compileEntries } from "./compiler";

export interface Member {
  name: string;
  type: string;
  optional: boolean;
  doc: string;
}

export interface Exported {
  /** Such as `lunanode.Vm`. */
  path: string;
  doc: string;
  /** The code of its `@example`, which has no imports. */
  example?: string;
  /** From a resource's `@importId`: an id that the `import` option takes, and what that is made of. */
  importId?: { sample: string; meaning: string };
  /** A class's arguments, or a function's. */
  args: Member[];
  /** A class's outputs, or the fields of a function's result. */
  results: Member[];
  /** Set for a function. */
  returns?: string;
}

const PULUMI_WRAPPERS = /^(Promise|OutputInstance|Output)$/;

class Reader {
  constructor(private readonly checker: ts.TypeChecker) {}

  namespace(symbol: ts.Symbol, prefix: string): Exported[] {
    return this.checker.getExportsOfModule(symbol).flatMap((alias) => {
      const member = alias.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(alias) : alias;
      const path = prefix + alias.name;
      if (member.flags & ts.SymbolFlags.Module) return this.namespace(member, `${path}.`);
      return member.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Function) ? [this.callable(member, path)] : [];
    });
  }

  private callable(symbol: ts.Symbol, path: string): Exported {
    const type = this.checker.getTypeOfSymbol(symbol);
    const [signature] = [...type.getConstructSignatures(), ...type.getCallSignatures()];
    if (!signature) throw new Error(`${path} has no signature`);
    const args = signature.parameters.find(({ name }) => !["name", "opts"].includes(name));
    const isClass = (symbol.flags & ts.SymbolFlags.Class) !== 0;
    const result = isClass ? signature.getReturnType() : this.unwrap(signature.getReturnType());
    const [item = result] = this.checker.isArrayType(result)
      ? this.checker.getTypeArguments(result as ts.TypeReference)
      : [];
    const [, sample, meaning] = /^`(.+?)`: (.+)$/s.exec(this.tag(symbol, "importId")) ?? [];
    return {
      path,
      doc: this.doc(symbol),
      example: /^```ts\n(.+)\n```$/s.exec(this.tag(symbol, "example"))?.[1],
      importId: sample && meaning ? { sample, meaning } : undefined,
      args: args ? this.members(this.checker.getTypeOfSymbol(args)) : [],
      results: item.flags & ts.TypeFlags.StructuredType ? this.members(item) : [],
      returns: isClass ? undefined : this.checker.typeToString(result),
    };
  }

  private members(type: ts.Type, prefix = ""): Member[] {
    return this.checker.getPropertiesOfType(type).flatMap((property) => {
      const choices = this.choices(this.checker.getTypeOfSymbol(property));
      const name = prefix + property.name;
      const optional = (property.flags & ts.SymbolFlags.Optional) !== 0;
      const own = { name, type: this.show(choices), optional, doc: this.doc(property) };
      const nested = prefix ? [] : choices.flatMap((choice) => this.nested(choice, name));
      return [own, ...nested.filter(({ doc }) => doc)];
    });
  }

  private nested(type: ts.Type, name: string): Member[] {
    if (this.checker.isArrayType(type)) return this.items(type).flatMap((item) => this.nested(item, `${name}[]`));
    return this.isPlainObject(type) ? this.members(type, `${name}.`) : [];
  }

  /** The alternatives of a type, without `undefined` and Pulumi's wrappers. */
  private choices(type: ts.Type): ts.Type[] {
    if (type.isUnion()) return [...new Set(type.types.flatMap((choice) => this.choices(choice)))];
    const inner = this.unwrap(type);
    if (inner !== type) return this.choices(inner);
    return type.flags & ts.TypeFlags.Undefined ? [] : [type];
  }

  private unwrap(type: ts.Type): ts.Type {
    const wrapper = (type.isIntersection() ? type.types : [type]).find(({ symbol }) =>
      PULUMI_WRAPPERS.test(symbol?.name),
    );
    return (wrapper && this.checker.getTypeArguments(wrapper as ts.TypeReference)[0]) ?? type;
  }

  private items(array: ts.Type): ts.Type[] {
    return this.checker.getTypeArguments(array as ts.TypeReference).flatMap((item) => this.choices(item));
  }

  private isPlainObject(type: ts.Type): boolean {
    return (type.flags & ts.TypeFlags.StructuredType) !== 0 && !/Date|Archive/.test(type.symbol?.name);
  }

  private show(choices: ts.Type[]): string {
    const words = choices.map((choice) => {
      if (this.checker.isArrayType(choice)) return `${this.show(this.items(choice)).replace(/.*\|.*/, "($&)")}[]`;
      if (choice.flags & ts.TypeFlags.BooleanLike) return "boolean";
      const values = choice.flags & ts.TypeFlags.Object ? choice.getStringIndexType() : undefined;
      if (values) return `Record<string, ${this.show(this.choices(values))}>`;
      return this.isPlainObject(choice) ? "object" : this.checker.typeToString(choice);
    });
    // The compiler's order depends on which files it happened to read first.
    return [...new Set(words)].sort().join(" | ");
  }

  private tag(symbol: ts.Symbol, name: string): string {
    const tag = symbol.getJsDocTags(this.checker).find((one) => one.name === name);
    return ts.displayPartsToString(tag?.text).replaceAll("\r\n", "\n").trim();
  }

  private doc(symbol: ts.Symbol): string {
    return ts.displayPartsToString(symbol.getDocumentationComment(this.checker)).replace(/\s*\n\s*/g, " ");
  }
}

export function publicSurface(root: string): Exported[] {
  const { checker, modules } = compileEntries(root, ["index.ts"]);
  const exported = modules.flatMap((module) => new Reader(checker).namespace(module, ""));
  return exported.sort((a, b) => (a.path < b.path ? -1 : 1));
}
