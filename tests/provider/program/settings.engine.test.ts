// Pulumi's own settings in a stack's config, and the ways to install and run a program.
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { site, visit } from "../../support/baota";
import { succeeded } from "../../support/program";
import { checkout, realWorldForEachTest } from "../../support/real-engine";
import { StandInEngine } from "../../support/stand-in-engine";
import { actions, stepsOf, volume } from "../../support/steps";

const world = realWorldForEachTest();
const script = stepsOf("lunanode:StartupScript", { content: "#!/bin/sh" });
const network = stepsOf("lunanode:Network", { region: "toronto", subnet: "192.168.30.0/24" });

test("`pulumi:autonaming` names new objects, and `pulumi:disable-default-providers` takes a vendor's name", async () => {
  const engine = await world.start();
  const configure = (...settings) =>
    engine.stack.must(["config", "set-all", "--path", ...settings.flatMap((setting) => ["--plaintext", setting])]);
  const scripts = 'pulumi:autonaming.providers.lunanode.resources["lunanode:StartupScript"]';
  await configure(
    "team=ops",
    "pulumi:autonaming.mode=verbatim",
    `${scripts}.pattern=\${stack}-\${config.team}-\${name}-\${num(3)}`,
  );
  const program = (subnet) => [volume("Data"), script("boot"), network("net", { subnet })];
  succeeded(await engine.up(program("192.168.30.0/24")));
  succeeded(await engine.up(program("192.168.31.0/24")));
  const named = Object.fromEntries((await engine.entries()).map(({ name, outputs }) => [name, outputs.name]));
  expect(named).toEqual({ Data: "Data", boot: expect.stringMatching(/^sandbox-ops-boot-\d{3}$/), net: "net" });

  await configure("pulumi:autonaming.mode=disabled");
  const refusal = await engine.preview([...program("192.168.31.0/24"), volume("more")]).catch(String);
  expect(refusal).toContain("name is required, because pulumi:autonaming is disabled");
  expect(String(refusal).match(/has a problem/g)).toHaveLength(1);

  await configure("pulumi:disable-default-providers[0]=lunanode");
  await expect(engine.preview([volume("Data")])).rejects.toThrow(/covers lunanode[^]*lunanode\.Provider/);
});

test("the `Automation API` deploys the folder that an inline program names, run after run", async () => {
  succeeded(await new StandInEngine(world.sandbox.env).up([site("site")]));
  const engine = await world.start();
  const { project, scratch, env } = engine.stack;
  const app = mkdtempSync(join(scratch, "app-"));
  symlinkSync(join(checkout, "node_modules"), join(app, "node_modules"));
  for (const [folder, text] of [
    [app, "named"],
    [project, "other"],
  ]) {
    mkdirSync(join(folder, "dist"));
    writeFileSync(join(folder, "dist", "index.html"), text);
  }
  writeFileSync(
    join(app, "deploy.js"),
    `const { LocalWorkspace } = require("@pulumi/pulumi/automation");
    const { baota, lunanode } = require("pulumi-hostkit");
    const program = async () => {
      new baota.Deployment("app", { site: "shop.example.com", source: __dirname + "/dist" });
      const transforms = [({ props, opts }) => ({ props, opts: { ...opts, customTimeouts: { create: "5m" } } })];
      new lunanode.StartupScript("boot", { content: "#!/bin/sh" }, { transforms });
      await Promise.all([lunanode.getPlan({ name: "m.2" }), lunanode.getPlan({ name: "m.4" })]);
    };
    LocalWorkspace.selectStack({ stackName: "sandbox", projectName: "test", program }, { workDir: ${JSON.stringify(project)} })
      .then(async (stack) => (await stack.up(), stack.up({ expectNoChanges: true })));`,
  );
  await promisify(execFile)(process.execPath, ["deploy.js"], { cwd: app, env });
  expect((await visit(world.sandbox)).text).toBe("named");
  expect(JSON.stringify(await engine.entries())).not.toContain(app.split("/").at(-1));
  expect(actions(world.sandbox.lunanode).filter((action) => action === "plan/list")).toHaveLength(2);
});

test("as a `dependency of a library` that the project cannot load, it says so before anything is made", async () => {
  const engine = await world.start({ "index.js": 'require("./library");' });
  const { project } = engine.stack;
  // As pnpm lays it out: the project sees the SDK, and only the library sees this package.
  rmSync(join(project, "node_modules"));
  for (const [folder, name] of [
    ["node_modules", "@pulumi"],
    ["library/node_modules", "pulumi-hostkit"],
  ]) {
    mkdirSync(join(project, folder), { recursive: true });
    symlinkSync(join(checkout, "node_modules", name), join(project, folder, name));
  }
  writeFileSync(
    join(project, "library/index.js"),
    'new (require("pulumi-hostkit").lunanode.FloatingIp)("ip", { region: "toronto" });',
  );
  const { error } = await engine.up();
  expect(error).toContain("pulumi-hostkit must be a direct dependency of this project");
  expect([error.includes("Cannot find module"), actions(world.sandbox.lunanode)]).toEqual([false, []]);
});
