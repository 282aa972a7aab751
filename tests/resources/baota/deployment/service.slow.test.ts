import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { BaotaClient } from "../../../../provider/clients/baota";
import { describeWithCommands, DOMAIN, site, SITE_PATH, visit } from "../../../support/baota";
import { hostkit } from "../../../support/command";
import { backend, counted, deployingForEachTest, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { stepsOf } from "../../../support/steps";

for (const panel of ["bt", "aa"] as const) {
  describeWithCommands(`a service on ${panel}`, () => {
    const { world, program, deploy, page, output, root, baota } = deployingForEachTest({
      dialects: { baota: { panel } },
    });
    const argsOf = (env, args = {}, service = {}) => ({
      service: { command: "node server.js", env, graceSeconds: 1, ...service },
      healthCheck: { contains: "Shop" },
      ...args,
    });
    const serve = (env, args?, service?) => deploy(backend, argsOf(env, args, service));
    const drift = async () => (succeeded(await world.engine.refresh()), output("status"));
    const about = async () => JSON.parse(await page("/about"));
    const running = async () => [
      (await baota().processes()).filter((line) => line.startsWith("node server.js")).length,
      baota().state.projects.length,
    ];
    const send = (action, params) =>
      new BaotaClient({ baseUrl: baota().endpoint.url, apiKey: baota().state.apiKey }).send(action, params);
    async function underLoad(work) {
      const seen = [];
      let busy = true;
      const visitor = async (path) => {
        while (busy) seen.push(await visit(world.sandbox, path).catch((error) => ({ status: 0, text: error.message })));
      };
      const visitors = Promise.all([visitor("/?ms=20"), visitor("/?ms=300")]);
      await work().finally(() => ((busy = false), visitors));
      expect(seen.filter(({ status, text }) => status !== 200 || !text.startsWith("Shop"))).toEqual([]);
      return new Set(seen.map(({ text }) => text));
    }

    test("a site goes from files to a service and back, and no request fails", async () => {
      const releases = panel === "bt" ? Number(process.env.HOSTKIT_RELEASES ?? 3) : 1;
      succeeded(await world.engine.up([site("site", { php: "8.2" })]));
      succeeded(await deploy(version("files")));
      const pages = await underLoad(async () => {
        for (let number = 1; number <= releases; number++)
          succeeded(await serve({ VERSION: `v${number}`, START_MS: 300 }, { keepReleases: 2 }, { graceSeconds: 20 }));
        expect((await serve({ CRASH: "hunter22" })).error).toMatch(
          /service ended with exit code 1. Its log ends:[^]*cannot reach the database as \[secret\][^]*No visitor met it/,
        );
        expect([await running(), root(), await page("/server.js"), baota().state.vhosts[0].php]).toEqual([
          [1, 1],
          `${SITE_PATH}/releases/none`,
          `Shop v${releases}`,
          "82",
        ]);
        succeeded(await deploy(version("again"), { healthCheck: { contains: "Shop" } }));
      });
      expect([pages.size, await running(), baota().state.proxies, await drift()]).toEqual([
        releases + 2,
        [0, 0],
        [],
        "deployed",
      ]);
    });

    test("it gets its environment exactly, and keeps it from everyone else", async () => {
      const env = { VERSION: 1, ODD: `a 'b' $c "d" \\ \`e\`\r\n图 swordfish`, ON: true };
      const args = { shared: ["log"], beforeSwitch: ['printf %s "$ODD" >log/odd'] };
      succeeded(await serve(env, args));
      const { env: got, headers, uid } = await about();
      expect([got.ODD, got.ON, headers["x-forwarded-proto"], headers.host]).toEqual([env.ODD, "true", "http", DOMAIN]);
      expect(uid === 0).toBe(process.getuid() !== 0);
      expect(readFileSync(baota().realPath(`${SITE_PATH}/shared/log/odd`), "utf8")).toBe(env.ODD);
      const open = Object.entries(await baota().snapshot("/")).filter(
        ([path, { kind, mode }]) => kind === "file" && !mode.endsWith("00") && !path.endsWith("log/odd"),
      );
      const leaking = open.filter(([path]) => readFileSync(baota().realPath(`/${path}`), "utf8").includes("swordfish"));
      expect([leaking, JSON.stringify(baota().state)]).toEqual([[], expect.not.stringContaining("swordfish")]);
      expect(await world.engine.preview(program(backend, argsOf({ ...env, VERSION: "1" }, args)))).toEqual([]);

      const upgrade = request(baota().web.url, {
        headers: { host: DOMAIN, connection: "Upgrade", upgrade: "websocket" },
      });
      const [, socket] = await once(upgrade.end(), "upgrade");
      expect(String((await once(socket.end("ping"), "data"))[0])).toBe("ping");
      socket.destroy();
    });

    test("it comes back by itself, and what does not is seen and repaired", async () => {
      const args = { shared: ["log"], beforeSwitch: [counted("before")] };
      const comesBack = async () => {
        while ((await visit(world.sandbox)).status !== 200) await new Promise((resume) => setTimeout(resume, 50));
      };
      succeeded(await serve({ VERSION: 1 }, args));
      const { pid } = await about();
      await page("/exit");
      expect(await drift()).toBe("deployed");
      expect((await about()).pid).not.toBe(pid);
      await baota().reboot({ pidsReused: true });
      expect(await running()).toEqual([1, 1]);
      await comesBack();

      const [{ name }] = baota().state.sites.filter((row) => row.name !== DOMAIN);
      const route = panel === "bt" ? "project/other" : "v2/project/go";
      await send(`${route}/stop_project`, { data: JSON.stringify({ project_name: name }) });
      expect(await drift()).toBe("the service is not running");
      succeeded(await serve({ VERSION: 1 }, args));
      const [proxy] = baota().state.proxies;
      await send("site/ModifyProxy", { ...proxy, subfilter: "[]", proxysite: "http://127.0.0.1:9" });
      expect(await drift()).toBe("the proxy was moved to http://127.0.0.1:9");
      succeeded(await serve({ VERSION: 1 }, args));
      const ran = readFileSync(baota().realPath(`${SITE_PATH}/shared/log/ran`), "utf8");
      expect([await page(), await drift(), await running(), ran]).toEqual(["Shop 1", "deployed", [1, 1], "before "]);
    });

    if (panel === "aa") return;

    test("a rollback has its own environment, and destroy leaves no process or port, even of one that ignores SIGTERM", async () => {
      const idle = (succeeded(await deploy(version(0))), await baota().listeningPorts());
      succeeded(await serve({ VERSION: 1, STUBBORN: 1 }));
      succeeded(await serve({ VERSION: 2 }));
      succeeded(await serve({ VERSION: 2 }, { rollbackTo: output("previousRelease") }, { graceSeconds: 0 }));
      expect([await page(), await running()]).toEqual(["Shop 1", [1, 1]]);
      succeeded(await world.engine.up([site("site")]));
      await baota().commandsEnded(1000);
      expect([await baota().processes(), await baota().listeningPorts(), await page()]).toEqual([
        [],
        idle,
        expect.stringContaining("Nothing"),
      ]);
      for (const folder of [
        "/www/hostkit",
        "/var/lib/cron.d",
        "/var/tmp/other_project",
        `/www/backup/hostkit/${DOMAIN}/services`,
      ])
        expect(readdirSync(baota().realPath(folder))).toEqual([]);
    });

    test("the old process serves on when the new one never answers, is unwell, or nginx does not reload", async () => {
      succeeded(await serve({ VERSION: 1 }));
      const quickly = { startTimeoutSeconds: 1 };
      expect((await serve({}, {}, { ...quickly, command: "PORT=3000 node server.js" })).error).toMatch(
        "did not answer on 127.0.0.1 at the PORT",
      );
      expect((await serve({ VERSION: 2 }, { healthCheck: { status: 204 } }, { startTimeoutSeconds: 2 })).error).toMatch(
        "/ gives HTTP 200, not 204",
      );
      baota().state.brokenVhost = true;
      expect((await serve({ VERSION: 2 })).error).toMatch(/nginx cannot reload[^]*back on the release/);
      expect([await page(), await running()]).toEqual(["Shop 1", [1, 1]]);
    });

    test("a first release that fails names no release, and doctor and discover pass over a service's project", async () => {
      expect((await serve({}, { beforeSwitch: ["false"] })).error).not.toMatch("release none");
      succeeded(await serve({}));
      for (const command of ["doctor", "discover"])
        expect(await hostkit(world.sandbox.env, command, "baota")).toMatchObject({ code: 0 });
    });

    test("it does not share its site with a ReverseProxy, whichever comes first", async () => {
      const proxy = stepsOf("baota:ReverseProxy")("proxy", { site: DOMAIN, url: "http://127.0.0.1:3000" });
      const [theSite, app] = program(backend, argsOf({ VERSION: 1 }));
      expect((await world.engine.up([theSite, proxy, app])).error).toMatch(
        "has a reverse proxy for / to http://127.0.0.1:3000",
      );
      succeeded(await world.engine.up([theSite]));
      expect((await world.engine.up([theSite, app, proxy])).error).toMatch("is served by a Deployment's service");
      expect(await page()).toBe("Shop 1");
    });

    test.each([
      [{ service: { command: "x", env: { PORT: 80 } } }, "is ours to set"],
      [{ service: { command: "x", env: { "A-B": "c" } } }, "must be letters, digits and underscores"],
      [{ service: { command: "x" }, documentRoot: "public" }, "documentRoot means nothing beside service"],
    ])("%j is refused", async (args, reason) => expect((await deploy({ "public/a": "" }, args)).error).toMatch(reason));
  });
}
