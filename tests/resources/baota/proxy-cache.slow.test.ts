import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BaotaClient } from "../../../provider/clients/baota";
import { until } from "../../sandbox/baota/apps";
import { describeWithCommands, DOMAIN, site, visit } from "../../support/baota";
import { leaks, passage, proxyFile, UNTOUCHED } from "../../support/caching";
import { backend, deployingForEachTest } from "../../support/deploying";
import { succeeded } from "../../support/program";
import { stepsOf } from "../../support/steps";

const url = "http://127.0.0.1:3000";
const proxy = stepsOf("baota:ReverseProxy", { site: DOMAIN, url });
const subfilter = JSON.stringify([{ sub1: "old", sub2: "new" }]);

for (const panel of ["bt", "aa"] as const) {
  describeWithCommands(`nginx's cache on ${panel}`, () => {
    const { world, deploy, page, output, baota } = deployingForEachTest({ dialects: { baota: { panel } } });
    const send = (action, params) =>
      new BaotaClient({ baseUrl: baota().endpoint.url, apiKey: baota().state.apiKey }).send(action, params);
    const program = (args?, opts?) => [site("site"), proxy("proxy", args, opts)];
    /** Also proves that nginx still loads its config, and that nothing is left to do. */
    async function up(args?, opts?) {
      succeeded(await world.engine.up(program(args, opts)));
      expect(baota().reloadNginx()).toBe(true);
      succeeded(await world.engine.refresh());
      expect(await world.engine.preview(program(args, opts))).toEqual([]);
    }
    const byHand = (action, fields = {}) =>
      send(`site/${action}Proxy`, {
        ...{ sitename: DOMAIN, proxyname: "mine", proxydir: "/", proxysite: url, todomain: "$host", type: 1 },
        ...{ cache: 0, cachetime: 1, advanced: 0, ...(action === "Modify" && baota().state.proxies[0]) },
        ...{ subfilter: "[]", ...fields },
      });
    async function startApp() {
      baota().writeFile("/www/app/server.js", readFileSync(join(backend, "server.js")));
      const app = { project_name: "app", project_cmd: "env PORT=3000 HOSTNAME=127.0.0.1 node server.js", port: 3000 };
      const rest = { project_ps: "", run_user: "www", is_power_on: 1, bind_extranet: 0 };
      const [route, project_exe] =
        panel === "bt" ? ["project/other", "/www/app"] : ["v2/project/go", "/www/app/server.js"];
      await send(`${route}/create_project`, { data: JSON.stringify({ ...app, ...rest, project_exe }) });
      await until(async () => (await baota().listeningPorts()).includes(3000));
    }

    test.each(["/", "/api"])("a ReverseProxy of %s caches only while it has cacheMinutes", async (path) => {
      const prefix = path.replace(/\/$/, "");
      await startApp();
      for (const args of [{}, { url: "http://localhost:3000" }, { cacheMinutes: 5 }, { cacheMinutes: 0 }]) {
        await up({ path, ...args });
        if (args.cacheMinutes) expect(await leaks(world.sandbox, prefix)).toBe(true);
        else expect(await passage(world.sandbox, prefix)).toEqual(UNTOUCHED);
      }
      await up({ path, enabled: false });
      await up({ path, enabled: false, cacheMinutes: 5 });
      await up({ path, cacheMinutes: 5 });
      expect([await leaks(world.sandbox, prefix), proxyFile(world.sandbox).read()]).toEqual([
        true,
        expect.stringMatching(/^\s*proxy_cache_valid .* 5m;$/m),
      ]);
      await up({ path, enabled: false });
      await up({ path });
      expect(await passage(world.sandbox, prefix)).toEqual(UNTOUCHED);
    });

    test.each([
      ["as the panel made it", {}, (text) => text],
      ["with the panel's cache on", { cache: 1 }, (text) => text],
      ["with its own lines", {}, (text) => text.replace("{", "{ proxy_cache off; proxy_buffering on;")],
      ["with its own line at the end", {}, (text) => text.replace(/\}\s*#PROXY-END/, "proxy_cache off;\n$&")],
    ])("an adopted one %s keeps its text replacement, and stops caching", async (_what, fields, edit) => {
      await startApp();
      await byHand("Create", { ...fields, subfilter });
      proxyFile(world.sandbox).edit(edit);
      await up({}, { import: `${DOMAIN}/mine` });
      expect(await passage(world.sandbox)).toEqual(UNTOUCHED);
      for (const cacheMinutes of [5, 0]) {
        await up({ cacheMinutes });
        expect([
          await leaks(world.sandbox),
          proxyFile(world.sandbox)
            .read()
            .match(/sub_filter "old"/g),
        ]).toEqual([cacheMinutes > 0, ['sub_filter "old"']]);
      }
    });

    test("edits in the panel neither bring the cache back nor break nginx", async () => {
      await startApp();
      await up();
      for (const fields of [{ subfilter }, { subfilter: subfilter.replace("new", "newer") }, { subfilter, cache: 1 }]) {
        await byHand("Modify", fields);
        expect([baota().reloadNginx(), await passage(world.sandbox), proxyFile(world.sandbox).read()]).toEqual([
          true,
          UNTOUCHED,
          expect.stringMatching(/^\s*sub_filter "old"/m),
        ]);
      }
      await up({ cacheMinutes: 1 });
      expect(await leaks(world.sandbox)).toBe(true);
    });

    test("a new proxy caches nothing even before it is amended, and someone else's stays as it is", async () => {
      await startApp();
      await byHand("Create", { proxydir: "/theirs", advanced: 1 });
      const theirs = proxyFile(world.sandbox, "mine").read();
      const killed = () => baota().endpoint.inject({ kind: "reset", times: Infinity });
      baota().endpoint.inject({ kind: "lostReply", action: "CreateProxy", onStrike: killed });
      expect((await world.engine.up(program({ path: "/api" }))).error).toBeDefined();
      baota().endpoint.clearFaults();
      expect([await page("/api/"), await leaks(world.sandbox, "/api")]).toEqual(["Shop undefined", false]);
      await world.engine.forget(["proxy"]);
      await up({ path: "/api" }, { import: `${DOMAIN}/${baota().state.proxies[1].proxyname}` });
      expect([await leaks(world.sandbox, "/theirs"), proxyFile(world.sandbox, "mine").read()]).toEqual([true, theirs]);
    });

    test("a service passes everything as it is sent, in each release and after the panel's switch was used", async () => {
      const serve = (VERSION) =>
        deploy(backend, { service: { command: "node server.js", env: { VERSION }, graceSeconds: 0 } });
      for (const number of [1, 2]) {
        succeeded(await serve(number));
        expect(await passage(world.sandbox)).toEqual(UNTOUCHED);
      }
      await byHand("Modify", { cache: 1 });
      succeeded(await world.engine.refresh());
      expect(output("status")).toMatch("cache");
      succeeded(await serve(2));
      expect([baota().state.proxies[0].cache, await passage(world.sandbox)]).toEqual([0, UNTOUCHED]);
      expect((await visit(world.sandbox)).text).toBe("Shop 2");
    });
  });
}
