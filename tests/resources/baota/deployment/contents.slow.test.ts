// What real applications keep in and around a release, on a panel that runs commands and on one that does not.
import { readdirSync } from "node:fs";
import { SITE_PATH } from "../../../support/baota";
import { deployingForEachTest, version, withLinks } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { actions } from "../../../support/steps";

describe.each([
  { panel: "bt", commands: true },
  { panel: "aa", commands: false },
] as const)("%j", (dialect) => {
  const { world, source, program, deploy, page, status, output, root, baota } = deployingForEachTest({
    dialects: { baota: dialect },
  });
  const said = async (files, args?) => succeeded(await deploy(files, args)).output;
  const upload = (path, text) => baota().writeFile(`${root()}/${path}`, text, { owner: "www" });
  const drift = async () => (succeeded(await world.engine.refresh()), output("status"));
  const laravel = { "public/index.html": "Shop", "storage/app/public/.gitignore": "*" };
  const laravelArgs = { documentRoot: "public", shared: ["storage"], files: { ".env": "KEY=1", "public/a.txt": "" } };

  test("a link into shared data serves uploads, and generated files are the site's user's alone", async () => {
    const app = (text) =>
      withLinks(source({ ...laravel, "public/index.html": text }), { "public/storage": "../storage/app/public" });
    await said(app("one"), laravelArgs);
    baota().writeFile(`${SITE_PATH}/shared/storage/app/public/me.txt`, "avatar");
    await said(app("two"), laravelArgs);
    expect([await page("/storage/me.txt"), await drift()]).toEqual(["avatar", "deployed"]);
    expect(await baota().snapshot(`${root()}/..`)).toMatchObject({
      ".env": { owner: "www", mode: "600" },
      "public/a.txt": { mode: expect.stringMatching(/644|755/) },
      "public/storage": { target: "../storage/app/public" },
    });
    baota().writeFile(`${root()}/../.env`, "KEY=1", { mode: 0o644 });
    expect(await drift()).toContain(".env can be read by others");
  });

  test("a source that 0.1.0 read otherwise is no change, until it changes", async () => {
    const asItWasRead = { ...laravel, "public/storage/.gitignore": "*", "app/": "" };
    await said(asItWasRead, laravelArgs);
    const args = { ...laravelArgs, exclude: ["app/(admin)"] };
    for (const stored of [world.engine.state[1].inputs, world.engine.state[1].outputs]) {
      delete (stored.content as { links? }).links;
      stored.exclude = args.exclude;
    }
    const app = (more = {}) =>
      withLinks(source({ ...laravel, "app/(admin)/a": "a", "app/admin/b": "b", ...more }), {
        "public/storage": "../storage/app/public",
      });
    expect(await world.engine.preview(program(app(), args))).toEqual([]);
    const release = output("release");
    await said(app(), { ...args, keepReleases: 3 });
    expect(output("release")).toBe(release);

    await said(app({ "new.txt": "" }), args);
    const tree = await baota().snapshot(`${root()}/..`);
    expect([tree["public/storage"].kind, tree["app/admin/b"].kind, tree["app/(admin)"]]).toEqual([
      "link",
      "file",
      undefined,
    ]);
  });

  test("both spellings of an accented name are served", async () => {
    const [composed, decomposed] = ["NFC", "NFD"].map((form) => (name) => name.normalize(form));
    await said(version(1, { [decomposed("café/menü.txt")]: "mac", [composed("résumé.txt")]: "linux" }));
    const paths = [composed, decomposed].flatMap((spell) => [spell("/café/menü.txt"), spell("/résumé.txt")]);
    expect([await Promise.all(paths.map(page)), await drift()]).toEqual([["mac", "linux", "mac", "linux"], "deployed"]);
  });

  test("every edit of shared keeps what is served, or names what it will not", async () => {
    const files = version(1, { "media/logo.txt": "logo", "media/avatars/": "", "notes.txt": "seed" });
    const pages = () => Promise.all(["logo.txt", "avatars/a.txt", "late.txt"].map((path) => status(`/media/${path}`)));
    await said(files, { shared: ["media/avatars", "notes.txt"] });
    upload("media/avatars/a.txt", "a");
    upload("notes.txt", "edited");
    upload("media/late.txt", "written into the release");

    expect(await said({ ...files, "media/new.txt": "new" }, { shared: ["media", "notes.txt"] })).not.toContain(
      "warning",
    );
    expect([await pages(), await page("/media/new.txt")]).toEqual([[200, 200, 200], "new"]);

    expect(await said(files, { shared: ["media/avatars", "notes.txt"] })).toMatch(
      /warning: media is no longer shared.*will not have media\/late.txt, media\/new.txt\. The data stays/,
    );
    expect(await pages()).toEqual([200, 200, 404]);

    expect(await said(files)).toMatch(/will not have media\/avatars\/a.txt, and will have the source's own notes.txt/);
    await said(version(2, { "notes.txt": "seed" }), { shared: ["media", "notes.txt"] });
    expect([await pages(), await page("/notes.txt")]).toEqual([[200, 200, 200], "edited"]);
  });

  test("what is written during a rollback to before a path was shared comes along afterwards", async () => {
    const args = { shared: ["uploads"] };
    await said(version(1), args);
    expect(await said(version(1), { ...args, rollbackTo: "initial" })).toContain("has uploads as before it was shared");
    upload("uploads/meanwhile.txt", "kept");
    await said(version(1), args);
    expect(await page("/uploads/meanwhile.txt")).toBe("kept");
  });

  test("source files that shared data hides are named", async () => {
    const args = { shared: ["assets"] };
    await said(version(1, { "assets/a.js": "a", "assets/app.css": "1" }), args);
    upload("assets/a.js", "the application's own edit");
    expect(
      await said(version(2, { "assets/a.js": "a", "assets/app.css": "2", "assets/lazy-c.js": "c" }), args),
    ).toMatch(/warning: .*not deployed: assets\/app.css, assets\/lazy-c.js\. .*keepAssets/);
  });

  test("challenges survive, the source's own .well-known deploys, and a take-over names what goes", async () => {
    for (const path of ["google123.html", "docs/old.pdf", "docs/kept.pdf", ".well-known/acme-challenge/x"])
      upload(path, "x");
    const app = (number) => version(number, { ".well-known/security.txt": `v${number}`, "docs/kept.pdf": "" });
    expect(await said(app(1))).toMatch(
      /will not be served: 404.html, (502.html, )?docs\/old.pdf, google123.html\. They stay in/,
    );
    const first = output("release");
    upload(".well-known/acme-challenge/y", "y");
    expect(await said(app(2))).not.toContain("warning");
    upload(".well-known/acme-challenge/z", "z");
    const wellKnown = () =>
      Promise.all(
        ["acme-challenge/x", "acme-challenge/y", "acme-challenge/z", "security.txt"].map((path) =>
          page(`/.well-known/${path}`),
        ),
      );
    expect([await wellKnown(), await drift()]).toEqual([["x", "y", "z", "v2"], "deployed"]);
    await said(app(2), { rollbackTo: first });
    expect(await wellKnown()).toEqual(["x", "y", "z", "v1"]);
  });

  test("an asset lasts as long as a kept release has it, and no longer", async () => {
    const args = { keepAssets: ["assets"], keepReleases: 3 };
    const app = (name) => version(name, { [`assets/${name}/lazy.js`]: name, "assets/app.css": name });
    const served = async () => (await Promise.all([..."abcd"].map((name) => status(`/assets/${name}/lazy.js`)))).join();
    expect(await said(app("a"), args)).not.toContain("warning");
    for (const name of "bc") await said(app(name), args);
    expect([await served(), await page("/assets/app.css"), await drift()]).toEqual([
      "200,200,200,404",
      "c",
      "deployed",
    ]);
    await said(app("d"), args);
    expect(await served()).toBe("404,200,200,200");
    await said(app("b"), args);
    expect([await served(), await page("/assets/app.css")]).toEqual(["404,200,200,200", "b"]);

    const release = output("release");
    await said(app("b"), { ...args, keepReleases: 2 });
    expect(await served()).toBe("404,200,404,200");
    await said(app("b"), { keepReleases: 2 });
    expect([await served(), output("release"), await drift()]).toEqual(["404,200,404,404", release, "deployed"]);
    expect(readdirSync(baota().realPath(`${SITE_PATH}/releases`))).toHaveLength(2);
  });
});

describe("arguments that cannot work together", () => {
  const { deploy, baota } = deployingForEachTest();

  test.each([
    [{ documentRoot: "public", keepAssets: ["build"] }, /keepAssets has "build", which is not served.*"public\/build"/],
    [{ shared: ["public"], keepAssets: ["public/build"] }, /overlaps "public"/],
    [{ strategy: "inPlace", beforeSwitch: ["true"] }, /beforeSwitch needs a folder for each release/],
  ])("are refused in the preview (%#)", async (args, reason) => {
    expect((await deploy({ "public/index.html": "" }, args)).error).toMatch(reason);
    expect(actions(baota())).not.toContain("upload");
  });
});
