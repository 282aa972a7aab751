import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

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

test("every feature in the table of Pulumi's features is named in the title of an engine test", () => {
  const titles = filesIn("tests", ".engine.test.ts")
    .flatMap((file) => read(file).match(/test\(".*/g))
    .join("");
  const features = read(join(root, "docs", "pulumi.md"))
    .match(/^\| [^*|][^|]+/gm)
    .flatMap((cell) => cell.match(/`[^`]+`/g) ?? []);
  expect(features.length).toBeGreaterThan(80);
  expect(features.filter((feature) => !titles.includes(feature))).toEqual([]);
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
