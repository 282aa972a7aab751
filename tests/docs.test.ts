import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { pulumiFeatures } from "./support/manual";

const root = join(__dirname, "..");
const filesIn = (folder, ending) =>
  (readdirSync(join(root, folder), { recursive: true }) as string[])
    .filter((name) => name.endsWith(ending))
    .map((name) => join(root, folder, name));
const read = (file) => readFileSync(file, "utf8");

test("every message on the troubleshooting page is one that the source has", () => {
  const source = [...filesIn("provider", ".ts"), ...filesIn("resources", ".ts")].map(read).join("");
  const firstCells = read(join(root, "docs", "troubleshooting.md")).match(/^\| `[^|]+/gm);
  const messages = firstCells.flatMap((cell) => cell.split("`").filter((_, index) => index % 2 === 1));
  expect(messages.filter((message) => !source.includes(message))).toEqual([]);
});

/** A file's code, without its comments and the titles of its tests. */
function codeOf(file) {
  const untitle = (context) => {
    const visit = (node) =>
      ts.isCallExpression(node) && /^(test|describe)\b/.test(node.expression.getText())
        ? ts.factory.createArrayLiteralExpression(node.arguments.slice(1).map(visit))
        : ts.visitEachChild(node, visit, context);
    return visit;
  };
  const source = ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true);
  return ts.createPrinter({ removeComments: true }).printFile(ts.transform(source, [untitle]).transformed[0]);
}

// commands.engine.test.ts holds the flags and commands to more than this: to what it has really run.
test("every feature in the table of Pulumi's features is used by the code of an engine test", () => {
  const inCode = { "Automation API": "LocalWorkspace", "dependency of a library": "must be a direct dependency" };
  const programs = filesIn("examples", ".test.ts");
  const code = [...filesIn("tests", ".engine.test.ts"), ...programs].map(codeOf).join("");
  const isUsed = (feature) =>
    (inCode[feature] ?? feature.replace(/^pulumi |^stack |^customTimeouts\.|\*$/g, ""))
      .split(" ")
      .every((word) => code.includes(word));
  expect(pulumiFeatures().length).toBeGreaterThan(80);
  expect(pulumiFeatures().filter((feature) => !isUsed(feature))).toEqual([]);
});

test("every link in the manual leads to a file, and to a heading in it", () => {
  const anchorsOf = (file) =>
    read(file)
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/^#+ |[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
  const atTop = ["README.md", "README.zh-CN.md", "CONTRIBUTING.md"].map((name) => join(root, name));
  const broken = [...atTop, ...filesIn("docs", ".md")].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
