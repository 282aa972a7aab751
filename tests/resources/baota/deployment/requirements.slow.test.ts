// What a server lacks is refused by name, before anything is changed.
import { describeWithCommands, SITE_PATH } from "../../../support/baota";
import { hostkit } from "../../../support/command";
import { backend, deployingForEachTest, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { actions } from "../../../support/steps";

const service = { command: "node server.js" };
const LITESPEED = { "/usr/local/lsws/bin/lswsctrl": "" };
const PLUGINS = "/www/server/panel/plugin";

function allThree(baota, chosen) {
  for (const program of ["nginx/sbin/nginx", "apache/bin/apachectl"]) baota.writeFile(`/www/server/${program}`, "");
  baota.state.systemFiles = LITESPEED;
  baota.state.sites[0].service_type = chosen;
}

describe("on aaPanel", () => {
  const { world, deploy, baota } = deployingForEachTest({ dialects: { baota: { panel: "aa" } } });

  test.each([
    [
      /service needs aaPanel 8.7 or later, and this panel is 7.37.0/,
      { service },
      (it) => (it.dialect.firewallApi = "unpaged"),
    ],
    [
      /service needs nginx, and Apache serves/,
      { service },
      (it) => it.writeFile("/www/server/apache/bin/apachectl", ""),
    ],
    [/service needs nginx, and Apache serves shop/, { service }, (it) => allThree(it, "apache")],
    [/shared needs links.*OpenLiteSpeed/, { shared: ["uploads"] }, (it) => (it.state.systemFiles = LITESPEED)],
    [/keepAssets needs links.*OpenLiteSpeed/, { keepAssets: ["assets"] }, (it) => allThree(it, "openlitespeed")],
    [/needs 5 kB on \/, and only 3 kB are free/, {}, (it) => (it.state.freeDiskBytes = 2048)],
    [
      /beforeSwitch runs as www, and the intrusion prevention/,
      { beforeSwitch: ["true"] },
      (it) => {
        it.writeFile(`${PLUGINS}/bt_security/info.json`, "{}");
        it.state.systemFiles = { "/usr/local/usranalyse/etc/usranalyse.ini": 'userstop_chain = "stop_uid:redis,www"' };
      },
    ],
    [
      /source cannot go to \/www\/wwwroot\/shop.example.com, which the tamper-proofing/,
      {},
      (it) => it.writeFile(`${PLUGINS}/tamper_proof/sites.json`, JSON.stringify([{ path: SITE_PATH, open: true }])),
    ],
  ])("%s", async (refusal, args, prepare) => {
    prepare(baota());
    const before = await baota().snapshot(SITE_PATH);
    expect((await deploy(version(1), args)).error).toMatch(refusal);
    expect([await baota().snapshot(SITE_PATH), actions(baota()).includes("ExecShell")]).toEqual([before, false]);
    succeeded(await world.engine.destroy());
  });

  test("a site that nginx itself serves is not refused beside the other two, and doctor names an old panel", async () => {
    allThree(baota(), "");
    succeeded(await deploy(version(1), { shared: ["uploads"] }));
    baota().dialect.firewallApi = "unpaged";
    const { stdout } = await hostkit(world.sandbox.env, "doctor", "baota");
    expect(stdout).toMatch(/warning +\S*Deployment +service needs aaPanel 8.7 or later/);
  });
});

describeWithCommands("a stack whose service an old panel never started", () => {
  const { world, deploy, page, baota } = deployingForEachTest({ dialects: { baota: { panel: "aa" } } });

  test.each(["up", "destroy"])("recovers by %s", async (command) => {
    succeeded(await deploy(version(1)));
    baota().endpoint.inject({ kind: "html503", action: "create_project", times: Infinity });
    expect((await deploy(backend, { service })).error).toBeDefined();
    baota().dialect.firewallApi = "unpaged";
    succeeded(await (command === "up" ? deploy(version(2)) : world.engine.destroy()));
    if (command === "up") expect(await page()).toBe("Shop 2");
    expect(await baota().snapshot("/www/hostkit")).toEqual({});
  });
});
