import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { readBundle } from "../../../provider/bundle/bundle";
import { excluding } from "../../../provider/bundle/exclude";
import { filesOf } from "../../../provider/bundle/manifest";
import { excludeSchema } from "../../../resources/shared/exclude";
import { sourceMaker } from "../../support/baota";

const source = sourceMaker();
const folders = ["", "a/", "a/a/", "a/(b)/", "(b)/", "b/a/[id]/", "图/"];
const names = ["ab", "b.js", "!a", "#a", "a b", "+(a)", "c-d", "图.js", "]", "*"];
const tree = source(Object.fromEntries(folders.flatMap((folder) => names.map((name) => [folder + name, ""]))));

const atom = fc.constantFrom(
  ...["a", "a", "b", "(b)", "[id]", "\\[id\\]", ".js", "图", "+(a)", "!", "\\!", "\\#", "#", " b", "-", "]", "\\*"],
  ...["*", "*", "*", "?", "???", "[a-c]", "[!a]", "[^(]", "[]a]", "[a-]", "[[:alpha:]]", "[[:punct:]]", "[a", "\\"],
);
// Git reads ** beside other characters as *, but versions differ when it ends a pattern's literal start.
const word = fc.array(atom, { minLength: 1, maxLength: 2 }).map((atoms) => atoms.join("").replace(/\*\*+/g, "*"));
const pattern = fc
  .tuple(
    fc.constantFrom("", "", "!", "/", "!/"),
    fc.array(fc.oneof({ arbitrary: word, weight: 4 }, fc.constant("**")), { minLength: 1, maxLength: 3 }),
    fc.constantFrom("", "", "", "/", " "),
  )
  .map(([start, words, end]) => start + words.join("/") + end);

test("patterns leave out what git leaves out", async () => {
  const scratch = source();
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1", GIT_DIR: scratch, GIT_WORK_TREE: tree };
  const git = (...args) => spawnSync("git", args, { cwd: tree, env, encoding: "utf8" }).stdout;
  git("init", "-q");
  const all = filesOf((await readBundle(tree, { exclude: [], documentRoot: "" })).manifest);
  const outcomes = new Set();
  fc.assert(
    fc.property(fc.array(pattern, { minLength: 1, maxLength: 5 }), (patterns) => {
      writeFileSync(join(scratch, "patterns"), patterns.map((line) => `${line}\n`).join(""));
      const kept = git("ls-files", "-zo", `--exclude-from=${join(scratch, "patterns")}`)
        .split("\0")
        .filter(Boolean);
      const excluded = excluding(patterns);
      expect(all.filter((path) => !excluded(path, false)).sort()).toEqual(kept.sort());
      outcomes.add(kept.join());
    }),
    { seed: 20261221, numRuns: Number(process.env.RUNS ?? 300) },
  );
  expect(outcomes.size).toBeGreaterThan(30);
});

test.each([
  [["app/(admin)"], "app/(admin)/page.js", "app/admin/page.js"],
  [["*.{map,md}"], "js/a.map", "js/a.js"],
  [["{docs,app/{a,b}}/"], "app/b/x", "app/c/x"],
  [["dump{1..3}.sql"], "dump2.sql", "dump4.sql"],
  [["{{name}}.txt"], "{{name}}.txt", "name.txt"],
  [["./secrets"], "secrets/key", "app/secrets/key"],
  [["*.env", "!example.env"], "live.env", "example.env"],
  [["café"], "cafe\u0301/menu", "cafe/menu"],
  ["\uFEFF# notes\r\n\r\n  logs/ \r\n".split("\n"), "logs/a", "logs"],
])("%j leaves out %s and not %s", (typed, out, kept) => {
  const excluded = excluding(excludeSchema.parse(typed));
  expect([excluded(out, false), excluded(kept, false)]).toEqual([true, false]);
});

test("order counts only beside a negation, and runaway braces are refused", () => {
  expect(excludeSchema.parse(["b", "a", "b"])).toEqual(["a", "b"]);
  expect(excludeSchema.parse(["b*", "!ba"])).toEqual(["b*", "!ba"]);
  expect(excludeSchema.safeParse(["{a,b}".repeat(30)]).error.message).toContain("more than 1000 readings");
  expect(excluding([`${"*a".repeat(100)}b`])("a".repeat(250), false)).toBe(false);
});
