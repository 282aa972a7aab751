// One stack, with its resources in parallel, in which each thing that can pass between resources does so.
import { startSandbox } from "../../sandbox";
import * as panelica from "../resources/panelica/steps";
import { panel } from "../resources/pebblehost/steps";
import { deployment, site, sourceMaker } from "../support/baota";
import { ref, succeeded } from "../support/program";
import { RealEngine } from "../support/real-engine";
import { broken, record, stepsOf, zone } from "../support/steps";
import { dataIn, DIALECTS, heldBy } from "./vendors";

const source = sourceMaker();
const [page, plugins] = [source({ "index.html": "Shop" }), source({ "a.jar": "a" })];

function program({ token }, { suffix = "", domain = "shop.example.com", lasts = [1, 2] } = {}) {
  const named = (name) => name + suffix;
  const value = (index) => `203.0.113.${lasts[index]}`;
  return [
    zone("zone"),
    ...panelica.base,
    record(named("luna"), { zone: ref("zone", "name"), value: "203.0.113.9" }),
    panelica.record(named("pane"), { zone: ref("site", "name"), value: "203.0.113.9" }),
    ...[0, 1].map((index) => record(`luna${index}`, { zone: ref("zone", "name"), value: value(index) })),
    ...[0, 1].map((index) => panelica.record(`pane${index}`, { zone: ref("site", "name"), value: value(index) })),
    // As when a component is renamed: the mailbox is skipped, and the provider is another process.
    stepsOf("lunanode:EmailDomain")(named("post"), { name: "example.com" }),
    stepsOf("lunanode:Mailbox")(named("info"), { domain: ref(named("post"), "name"), username: "info" }),
    stepsOf("baota:Database")(named("db"), { name: "shop" }),
    stepsOf("pebblehost:Provider")(named("game"), { token }),
    panel.properties(named("keys"), { values: { motd: "Ours", "plugin-key": "on" } }, { provider: named("game") }),
    panel.folder(named("plugins"), { source: plugins }),
    site("shop", { domain }),
    deployment("app", { site: ref("shop", "name"), source: page }),
  ];
}

test("renames, a swap and a new domain in a run that fails lose nothing, and the revert converges", async () => {
  const sandbox = await startSandbox({ asyncMs: 50, dialects: DIALECTS });
  const engine = await RealEngine.start(sandbox.env);
  try {
    const account = { token: sandbox.env.PEBBLEHOST_TOKEN };
    const untouched = await heldBy(sandbox);
    succeeded(await engine.up(program(account)));
    const [held, data] = [await heldBy(sandbox), dataIn(sandbox)];

    const edited = program(account, { suffix: "2", lasts: [2, 1] });
    const renamedDatabase = program(account).map((step) => (step.name === "db" ? { ...step, name: "db2" } : step));
    expect((await engine.up(renamedDatabase, "--exclude", "**::db2")).error).toMatch(/Database 1 was not deleted/);
    const { error } = await engine.up(edited, "--continue-on-error");
    expect(new Set(error.match(/\w+(?= \S+ was not deleted, because)/g))).toEqual(
      new Set(["Database", "Folder", "Mailbox"]),
    );
    expect(error).not.toMatch(/DnsRecord .*(exists already|failed)|cannot be read/);
    expect([await heldBy(sandbox), dataIn(sandbox)]).toEqual([held, data]);

    const later = { ...broken, opts: { dependsOn: ["app"] } };
    expect((await engine.up([...program(account, { domain: "new.example.com" }), later])).error).toMatch(/no region/);
    expect(succeeded(await engine.up(program(account))).output).toMatch(/going back to/);
    expect([await heldBy(sandbox), dataIn(sandbox)]).toEqual([held, data]);
    expect(await engine.preview(program(account), "--refresh")).toEqual([]);

    engine.write(renamedDatabase);
    succeeded(await engine.destroy("--run-program"));
    expect(await heldBy(sandbox)).toEqual(untouched);
  } finally {
    engine.dispose();
    await sandbox.close();
  }
});
