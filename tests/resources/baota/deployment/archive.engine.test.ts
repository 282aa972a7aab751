import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { visit } from "../../../support/baota";
import { succeeded } from "../../../support/program";
import { checkout, realWorldForEachTest } from "../../../support/real-engine";

const world = realWorldForEachTest();

test("a FileArchive is deployed, previewed by its content, and carried on after a kill", async () => {
  const engine = await world.start({
    "index.js": `
      const pulumi = require("@pulumi/pulumi");
      const { baota } = require("pulumi-hostkit");
      const site = new baota.Site("shop", { domain: "shop.example.com" });
      const source = new pulumi.asset.FileArchive(__dirname + "/dist");
      new baota.Deployment("shop", { site: site.name, source, files: { ".env": "KEY=plain-s3cret" } });`,
  });
  const { project } = engine.stack;
  cpSync(join(checkout, "tests/fixtures/sites/one"), join(project, "dist"), { recursive: true });
  succeeded(await engine.up());
  const state = await engine.exported();
  for (const text of ["plain-s3cret", "one.js", project]) expect(state).not.toContain(text);

  writeFileSync(join(project, "dist", "new.txt"), "12345");
  expect((await engine.stack.must(["preview", "--diff"])).output).toMatch(
    /bytes: 70 => 75[^]*files: 3 => 4[^]*hash : "\w+" => "\w+"/,
  );

  world.sandbox.baota.endpoint.inject({ kind: "stall", action: "SetSiteRunPath", onStrike: () => engine.stack.kill() });
  expect((await engine.up()).error).toBeDefined();
  await engine.stack.must(["cancel", "--yes"]);
  expect(succeeded(await engine.up()).output).toMatch(/taking over the lock/);
  expect((await visit(world.sandbox, "/new.txt")).text).toBe("12345");
});
