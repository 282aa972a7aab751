import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import fc from "fast-check";
import { deployment, DOMAIN, rootOf, site } from "../../../support/baota";
import { deployingForEachTest, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { StandInEngine } from "../../../support/stand-in-engine";

const bulk = { "vendor/library.bin": randomBytes(200_000) };
const ARCHIVES = `/www/backup/hostkit/${DOMAIN}/archives`;

describe.each([
  { panel: "bt", commands: true },
  { panel: "bt", commands: false, overwrittenFiles: "kept", legacy: true },
  { panel: "aa", commands: false },
] as const)("%j", (baotaDialect) => {
  const { world, source, deploy, page, root, baota } = deployingForEachTest({ dialects: { baota: baotaDialect } });
  const sent = async (work) => {
    baota().endpoint.calls.length = 0;
    succeeded(await work());
    return baota().endpoint.calls.reduce((sum, { action, bytes }) => sum + (action === "upload" ? bytes : 0), 0);
  };

  test("after random edits, a release equals a full upload in content, owner and mode", async () => {
    const path = fc
      .array(fc.constantFrom("a", "b c", "图", "vendor"), { minLength: 1, maxLength: 3 })
      .map((parts) => parts.join("/"));
    const edit = fc.tuple(path, fc.constantFrom("x", "y", "longer", "folder", "remove"));
    let files = version(0, bulk);
    let [round, incremental] = [0, 0];
    succeeded(await deploy(files));
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
        for (const [target, change] of edits.filter(([edited]) => edited !== "vendor")) {
          const clashes = (other) => `${other}/`.startsWith(`${target}/`) || target.startsWith(`${other}/`);
          files = Object.fromEntries(Object.entries(files).filter(([other]) => !clashes(other))) as typeof files;
          if (change !== "remove") files[change === "folder" ? `${target}/` : target] = change;
        }
        const folder = source(files);
        if ((await sent(() => deploy(folder))) < 20_000) incremental += 1;
        const domain = `full-${round++}.example.com`;
        succeeded(
          await new StandInEngine(world.sandbox.env).up([
            site("site", { domain }),
            deployment("app", { site: domain, source: folder }),
          ]),
        );
        const [ours, full] = await Promise.all(
          [root(), rootOf(world.sandbox, domain)].map((served) => baota().snapshot(served)),
        );
        expect({ ...ours, ".user.ini": null }).toEqual({ ...full, ".user.ini": null });
      }),
      { seed: 20261220, numRuns: 15, endOnFailure: true },
    );
    expect(incremental).toBeGreaterThan(7);
  });

  test("what someone changed in the live release does not reach the next", async () => {
    succeeded(await deploy(version(1, { ...bulk, "app.js": "good" })));
    baota().writeFile(`${root()}/app.js`, "evil");
    baota().writeFile(`${root()}/shell.php`, "evil");
    expect(await sent(() => deploy(version(2, { ...bulk, "app.js": "good" })))).toBeLessThan(20_000);
    expect([await page("/app.js"), await page("/shell.php")]).toEqual(["good", expect.not.stringContaining("evil")]);
  });

  test("a changed archive, or an overwrite that fails, leads to a full upload", async () => {
    succeeded(await deploy(version(1, bulk)));
    const archive = readdirSync(baota().realPath(ARCHIVES)).find((name) => name.endsWith(".zip"));
    baota().writeFile(`${ARCHIVES}/${archive}`, "not what we sent");
    expect(await sent(() => deploy(version(2, bulk)))).toBeGreaterThan(200_000);

    const spoil = (times) => baota().state.unzipFaults.push({ entry: "index.html", effect: "drop", times });
    // With commands, the new archive is first tried on a copy of the live release, and then on the old archive.
    if (baotaDialect.commands) spoil(3);
    else baota().endpoint.inject({ kind: "tooManyRequests", action: "UnZip", skip: 1, onStrike: () => spoil(1) });
    expect(await sent(() => deploy(version(3, bulk)))).toBeGreaterThan(200_000);
    expect(await page()).toBe("Shop 3");
  });
});
