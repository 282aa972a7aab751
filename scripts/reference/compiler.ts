import { join } from "node:path";
import ts from "typescript";

export function compilerOptions(root: string): ts.CompilerOptions {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile) as { config: unknown };
  return ts.parseJsonConfigFileContent(config, ts.sys, root).options;
}

/** The checker of the project in `root`, and the module of each of its `entries`. */
export function compileEntries(root: string, entries: string[]): { checker: ts.TypeChecker; modules: ts.Symbol[] } {
  const files = entries.map((entry) => join(root, entry));
  const program = ts.createProgram(files, compilerOptions(root));
  const checker = program.getTypeChecker();
  const modules = files.map((file) => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} is not a module`);
    return module;
  });
  return { checker, modules };
}
