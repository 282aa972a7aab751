// Turns an `@example` into the program that its page shows, and type-checks those programs against the built package.
import { join } from "node:path";
import ts from "typescript";
import type { Exported } from "./comments";
import { compilerOptions } from "./compiler";

/** The example as a whole program. A doc comment leaves the imports out, to stay short on hover. */
export function programOf({ path, example }: Exported): string {
  if (!example) throw new Error(`${path} lacks an @example with a \`\`\`ts block in its doc comment`);
  if (!example.includes(`${path}(`)) throw new Error(`The @example of ${path} does not use it`);
  return [
    ...(/\bpulumi\./.test(example) ? ['import * as pulumi from "@pulumi/pulumi";'] : []),
    `import { ${path.replace(/\..*/, "")} } from "pulumi-hostkit";`,
    "",
    example,
  ].join("\n");
}

/** What the compiler says of the examples, or nothing if all are sound. Each is a module of one program. */
export function exampleErrors(root: string, surface: Exported[]): string {
  // The compiler writes paths with forward slashes on every system.
  const fileOf = ({ path }: Exported): string => join(root, `${path}.example.ts`).replaceAll("\\", "/");
  const programs = new Map(surface.filter(({ example }) => example).map((one) => [fileOf(one), programOf(one)]));
  const options = compilerOptions(root);
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => programs.get(file) ?? ts.sys.readFile(file);
  const program = ts.createProgram([...programs.keys()], options, host);
  const errors = [...programs.keys()].flatMap((file) => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error(`The compiler did not read ${file}`);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  });
  return ts.formatDiagnostics(errors, host);
}
