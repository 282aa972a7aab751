// The two promises: what a released version exported still compiles, and what it stored still opens.
import { spawnSync } from "node:child_process";
import { tables } from "../resources/rows";
import { visit } from "../support/baota";
import { assertHolds } from "../support/lifecycle";
import { succeeded } from "../support/program";
import { realWorldForEachTest } from "../support/real-engine";
import { subjectName } from "../support/row";
import { commandFlags } from "./commands";
import { fixturePath, readFixture, releasedVersions } from "./store";
import { restoreVendors } from "./vendors";

const world = realWorldForEachTest();
const rows = tables.flatMap((table) => table.rows);

describe.each(releasedVersions())("version %s", (version) => {
  test("a program that uses all its public types compiles", () => {
    // Without skipLibCheck or esModuleInterop, which users' projects need not have.
    const options = "--noEmit --strict --target es2020 --module commonjs --moduleResolution node --types node".split(
      " ",
    );
    const compiler = [require.resolve("typescript/bin/tsc"), ...options, fixturePath(version, "public-types.ts")];
    expect(spawnSync(process.execPath, compiler, { encoding: "utf8" })).toMatchObject({ stdout: "", status: 0 });
  });

  test("its commands keep their flags", () => {
    expect(commandFlags()).toEqual(expect.arrayContaining(readFixture(version, "flags")));
  });

  test("its state and its servers' files are refreshed, updated, replaced and destroyed", async () => {
    const { sandbox } = world;
    sandbox.panelica.requestsPerMinute = Infinity;
    // 0.1.0 renamed a job to this, which only its simulator allowed. A real Baota has always refused it.
    const stages = JSON.parse(JSON.stringify(readFixture(version, "stages")).replaceAll("Backup <db>", "Backup (db)"));
    const frozen = rows.filter((row) => subjectName(row) in stages[0].holds);
    const undoable = frozen.filter(({ irreversible }) => !irreversible);
    // Each sandbox makes up the UUIDs of what it starts with, and numbers Multicraft's own commands in its own way.
    const held = () =>
      JSON.stringify(
        undoable.map((row) => row.held(sandbox).filter(({ run }) => !String(run).startsWith("builtin:"))),
        (key, value) => (key === "uuid" ? undefined : value),
        1,
      );
    const untouched = held();
    restoreVendors(sandbox, readFixture(version, "vendors"));
    const engine = await world.start();
    await engine.import(readFixture(version, "stack"));
    const ids = async () => (await engine.entries()).map(({ name, id }) => `${name} ${id}`).sort();
    const stored = await ids();
    const pages = () =>
      Promise.all(["releases", "inplace"].map(async (site) => (await visit(sandbox, "/", `${site}.example.com`)).text));
    const before = await pages();

    expect(await engine.preview(stages[0].program)).toEqual([]);
    const refresh = succeeded(await engine.refresh());
    expect(await ids()).toEqual(stored);
    // These versions left nginx's cache on for a proxy, which a refresh now shows.
    const isCached = ["0.1.0", "0.2.0"].includes(version);
    expect(refresh.output.includes("nginx caches its replies")).toBe(isCached);
    expect(await engine.preview(stages[0].program)).toEqual(isCached ? ["update baota-reverseproxy"] : []);
    expect(tables.flatMap(({ simulator }) => sandbox[simulator].endpoint.calls).filter(({ write }) => write)).toEqual(
      [],
    );

    let output = "";
    for (const { program, holds } of stages.slice(1)) {
      output += succeeded(await engine.up(program)).output;
      const entries = await engine.entries();
      for (const row of frozen) {
        assertHolds({ ...row, create: { args: {}, holds: holds[subjectName(row)] } }, "create", sandbox, entries);
      }
    }
    for (const page of await pages()) expect(before).not.toContain(page);
    // It went back to a release that the stored ledger keeps.
    expect(output).not.toMatch(/releases-deployment: uploading/);
    expect(output).toMatch(/baota-deployment: uploading \d+ changed file/);
    expect(await visit(sandbox, "/uploads/kept.txt", "releases.example.com")).toMatchObject({ status: 200 });

    succeeded(await engine.destroy());
    expect(held()).toBe(untouched);
  });
});
