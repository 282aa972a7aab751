import { join } from "node:path";
import ts from "typescript";

test("each right combination compiles, and no wrong one does", () => {
  const { config } = ts.readConfigFile(join(__dirname, "../../../tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, __dirname);
  const file = join(__dirname, "combinations.ts");
  const program = ts.createProgram([file], options);
  const source = program.getSourceFile(file);
  const errors = program.getSemanticDiagnostics(source).map(({ start, messageText }) => {
    return `line ${source.getLineAndCharacterOfPosition(start).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
  });
  expect(errors).toEqual([]);
  expect(source.text.match(/@ts-expect-error/g).length).toBeGreaterThan(25);
});
