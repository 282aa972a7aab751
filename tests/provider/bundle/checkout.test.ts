import { execFileSync } from "node:child_process";
import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readBundle } from "../../../provider/bundle/bundle";
import { panel } from "../../resources/pebblehost/steps";
import { deployment, site, sourceMaker } from "../../support/baota";
import { succeeded } from "../../support/program";
import { worldForEachTest } from "../../support/world";

const source = sourceMaker();
const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"ab".repeat(32)}\nsize 12345\n`;
const KEY = "SHA256E-s5--abc.mp4";
const gitmodules = (path: string) => `[submodule "any"]\n\tpath = ${path}\n\turl = ../any\n`;
const gapsIn = async (path: string, exclude: string[] = []) =>
  (await readBundle(path, { exclude, documentRoot: "" })).incomplete;

const git = (cwd: string, line: string) =>
  execFileSync("git", `-c user.name=a -c user.email=a@example.com ${line}`.split(" "), { cwd, stdio: "pipe" });

function repository(files: Record<string, string>, flags = "") {
  const top = source(files);
  for (const line of [`init${flags}`, "add .", "commit -m first"]) git(top, line);
  return top;
}

test("an empty folder is a submodule if a .gitmodules in or above the source names it", async () => {
  const top = source({
    ".gitmodules": gitmodules('"app/my theme"') + gitmodules("app/gone") + gitmodules("app/lib"),
    "app/my theme/.git": "gitdir: nowhere",
    "app/lib/.gitmodules": gitmodules("deep/ # nested"),
    "app/lib/deep/": "",
    "app/cache/": "",
  });
  const app = join(top, "app");
  expect(await gapsIn(app)).toContain('"lib/deep", "my theme": a submodule that was not fetched. Run `git submodule');
  expect(await gapsIn(app, ["my theme/*", "deep"])).toBeUndefined();
  await expect(gapsIn(join(app, "my theme"))).rejects.toThrow("git submodule update");
});

test("pointers and stubs are found, and text that only mentions one is not", async () => {
  const folder = source({ "a.png": POINTER, "b.mp4": `/annex/objects/${KEY}\n`, "notes.md": `${POINTER}is a pointer` });
  expect(await gapsIn(folder)).toMatch(/"a.png": .*git lfs pull.*\n.*"b.mp4": .*git annex get/);
  expect(await gapsIn(folder, ["a.png", "*.mp4"])).toBeUndefined();
});

test("a zip is judged by its own .gitmodules, also an excluded one", async () => {
  const top = repository({ ".gitmodules": gitmodules("theme") + gitmodules("lib"), "a.png": POINTER, "lib/a.md": "x" });
  git(top, `update-index --add --cacheinfo 160000,${"1".repeat(40)},theme`);
  git(top, "commit -m second");
  git(top, "archive --prefix=shop-main/ -o shop.zip HEAD");
  expect(await gapsIn(join(top, "shop.zip"), [".*", "*.md"])).toMatch(/ {2}"theme": a submodule.*\n.*"a.png"[^]*zip/);
  expect(await gapsIn(top)).toContain('  "theme": a submodule');
});

test.each([
  ["", "update-index --index-version 3", "app/kept"],
  ["", "update-index --index-version 4", "app/kept"],
  [" --object-format=sha256", "status", "--sparse-index app/kept"],
])("a sparse checkout lacks only what is tracked under the source (%#)", async (flags, format, cone) => {
  const top = repository({ [`app/kept/${"a".repeat(200)}`]: "a", "app/lost/é.txt": "b", "docs/c": "c" }, flags);
  git(top, `sparse-checkout set ${cone}`);
  git(top, format);
  expect(await gapsIn(join(top, "app"))).toMatch(/ {2}"lost(\/é.txt)?": left out .*git sparse-checkout disable/);
  expect([await gapsIn(join(top, "app"), ["lost/"]), await gapsIn(join(top, "app/kept"))]).toEqual([
    undefined,
    undefined,
  ]);
});

(process.platform === "win32" ? describe.skip : describe)("links", () => {
  test("one that git wrote as text is found, and a real file in its place is not", async () => {
    const top = repository({ "a.txt": "a" });
    symlinkSync("a.txt", join(top, "link"));
    git(top, "add .");
    expect(await gapsIn(top)).toBeUndefined();
    rmSync(join(top, "link"));
    git(top, "-c core.symlinks=false checkout -- link");
    expect(await gapsIn(top)).toMatch(/"link": a link .*core.symlinks true/);
    writeFileSync(join(top, "link"), "a");
    expect(await gapsIn(top)).toBeUndefined();
  });

  test("one into the annex is found, inside the source or above it", async () => {
    const top = source({ "app/index.html": "a" });
    symlinkSync(`../.git/annex/objects/Xx/Yy/${KEY}/${KEY}`, join(top, "app/film.mp4"));
    expect(await gapsIn(top)).toContain("git annex get");
    await expect(gapsIn(join(top, "app"))).rejects.toThrow("git annex get");
  });
});

describe("a resource", () => {
  const world = worldForEachTest({ dialects: { baota: { commands: false } } });

  test.each([
    ["Deployment", (path: string) => [site("site"), deployment("app", { source: path })]],
    ["Folder", (path: string) => [panel.folder("app", { source: path })]],
  ])("%s refuses it in preview, and only warns of what is deployed already", async (_type, program) => {
    const { engine } = world;
    const top = source({ "app/index.html": "one", "app/theme/": "" });
    const app = join(top, "app");
    succeeded(await engine.up(program(app).slice(0, -1)));
    succeeded(await engine.up(program(app)));
    writeFileSync(join(top, ".gitmodules"), gitmodules("app/theme"));
    expect(await engine.preview(program(app))).toEqual([]);
    expect(succeeded(await engine.up(program(app))).output).toMatch(/incomplete checkout[^]*"theme"/);
    writeFileSync(join(app, "index.html"), "two");
    await expect(engine.preview(program(app))).rejects.toThrow(/"theme".*git submodule update/);
  });
});
