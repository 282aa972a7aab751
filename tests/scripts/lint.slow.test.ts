import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

const root = join(__dirname, "..", "..");
const lint = `
  const eslint = new (require("eslint").ESLint)();
  const cases = JSON.parse(require("node:fs").readFileSync(0));
  Promise.all(cases.map(([filePath, text]) => eslint.lintText(text, { filePath })))
    .then((results) => console.log(JSON.stringify(results.map(([{ messages }]) => messages.map(({ ruleId }) => ruleId)))));`;

test("ESLint refuses a hidden key in the core, and an import that goes the wrong way or closes a cycle", () => {
  const cases = [
    ["provider/plan/diff.ts", 'export * from "../apply/waiter";', "imports/direction"],
    ["provider/plan/diff.ts", 'export * from "node:fs";', "@typescript-eslint/no-restricted-imports"],
    ["provider/plan/diff.ts", "export const now = Date.now();", "no-restricted-globals"],
    ["provider/apply/waiter.ts", 'export * from "@pulumi/pulumi";', "@typescript-eslint/no-restricted-imports"],
    ["provider/apply/waiter.ts", "export const hidden = { __memo: {} };", "no-restricted-syntax"],
    ["provider/program/options.ts", 'export * from "../host/failure";', "imports/direction"],
    ["resources/hostdime/provider.ts", 'export * from "../lunanode/shared";', "imports/direction"],
    [
      "resources/hostdime/provider.ts",
      "export const one = JSON.parse('1') as number;",
      "@typescript-eslint/consistent-type-assertions",
    ],
    ["sandbox/core/clock.ts", 'export * from "../../provider/errors";', "imports/direction"],
    ["provider/http/trust.ts", 'export type { HttpReply } from "./wire";', "imports/no-cycle"],
  ];
  const input = JSON.stringify(
    cases.map(([file, line]) => [file, `${readFileSync(join(root, file), "utf8")}${line}\n`]),
  );
  const { stdout } = spawnSync(process.execPath, ["-e", lint], { cwd: root, input, encoding: "utf8" });
  expect(JSON.parse(stdout)).toEqual(cases.map(([, , rule]) => [rule]));
});
