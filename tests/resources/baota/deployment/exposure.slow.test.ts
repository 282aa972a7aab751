import { readBundle } from "../../../../provider/bundle/bundle";
import { BaotaClient } from "../../../../provider/clients/baota";
import { previewOf } from "../../../../resources/baota/deployment/preview";
import { RemoteFiles } from "../../../../resources/baota/files/remote-files";
import { sites } from "../../../../resources/baota/sites/sites";
import { describeWithCommands, DOMAIN, site, SITE_PATH } from "../../../support/baota";
import { selfSigned } from "../../../support/certificates";
import { backend, deployingForEachTest, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { actions, stepsOf } from "../../../support/steps";

const fetchable = (result) => /visitors can fetch (.*?)\. If/.exec(succeeded(result).output)?.[1].split(", ") ?? [];
const secrets = (...paths: string[]) => Object.fromEntries(paths.map((path) => [path, `hunter2 in ${path}`]));
const ordinary = secrets("manifest.json", "app.js", ".env.example", "locales/en/settings.json", "docs/sitemap.xml");

function testFetching(dialect, args = {}) {
  const { world, program, deploy, output, baota } = deployingForEachTest({ dialects: { baota: dialect } }, args);

  test("names the generated files and the source's secrets whose text comes back, and no other", async () => {
    const found = ["config/mail.yml", "old 100%/#1 图?/.env.local", "tls/site.key", "wp-config.php"];
    const files = secrets(".env", "api/.env", "prod.env", "token.txt");
    const result = await deploy(version(1, { ...ordinary, ...secrets(...found), "empty.env": "" }), { files });
    expect(fetchable(result)).toEqual([...found, "api/.env", "prod.env", "token.txt"].sort());
    expect(result.output).not.toContain("hunter2");
  });

  test("is not misled by a fallback page, and sees what a rule or a rollback changes", async () => {
    const up = (rewriteRules, number, more = {}) =>
      world.engine.up([
        site("site", { rewriteRules }),
        program(version(number, secrets(`${number}.env`)), { files: secrets("api/.env"), ...more })[1],
      ]);
    const hiding = "location ^~ /api/ { root /nowhere; try_files $uri /index.html; }";
    expect(fetchable(await up(hiding, 1))).toEqual(["1.env"]);
    expect(fetchable(await up("", 2))).toEqual(["2.env", "api/.env"]);
    const back = { rollbackTo: output("previousRelease"), files: {} };
    expect(fetchable(await up("", 2, back))).toEqual(["1.env", "api/.env"]);
    expect(fetchable(await up("", 2, { ...back, keepReleases: 6 }))).toEqual(["1.env", "api/.env"]);
  });

  test("asks for a shared file, and for none above the document root", async () => {
    baota().writeFile(`${SITE_PATH}/public/live.env`, "the site's own");
    const send = new BaotaClient({ baseUrl: baota().endpoint.url, apiKey: baota().state.apiKey });
    await send.send("site/SetSiteRunPath", { id: 1, runPath: "/public" });
    const source = { "public/index.html": "Shop", ...secrets("config/mail.yml") };
    const more = { documentRoot: "public", shared: ["public/live.env"], files: secrets("prod.env") };
    expect(fetchable(await deploy(source, more))).toEqual(["public/live.env"]);
  });
}

describeWithCommands("secret files, tried before the switch", () => testFetching({ panel: "aa" }));
describe("secret files on a panel without commands", () => testFetching({ panel: "aa", commands: false }));
describe("secret files, in place", () => testFetching({ panel: "aa" }, { strategy: "inPlace" }));

describeWithCommands("the candidate", () => {
  const { world, program, deploy, page, baota } = deployingForEachTest();

  test("is asked under forced HTTPS, also for what commands made and what shared folders hold", async () => {
    const { cert, key } = selfSigned(`DNS:${DOMAIN}`);
    const https = { site: DOMAIN, certificate: cert, privateKey: key, forceHttps: true };
    baota().writeFile(`${SITE_PATH}/data/shop.sqlite`, "rows".repeat(100_000));
    const args = { shared: ["data"], beforeSwitch: ["echo a >secrets.yml"], files: secrets("api/.env", "a.txt") };
    const [theSite, app] = program(version(1), args);
    const result = await world.engine.up([theSite, stepsOf("baota:Certificate")("https", https), app]);
    expect(fetchable(result)).toEqual(["a.txt", "data/shop.sqlite", "secrets.yml"]);
    expect(actions({ endpoint: baota().web }).filter((action) => !action.includes("hostkit-release"))).toEqual([]);
  });

  test("is asked for a bounded number of files, and the rest is told of", async () => {
    const many = secrets(...Array.from({ length: 103 }, (_, at) => `keys/${at}.key`));
    expect(succeeded(await deploy(version(1, many))).output).toMatch(/and 50 more[^]*3 more files look like/);
  });

  test("of a service is steered to loopback, and warned of where it listens elsewhere", async () => {
    const serve = (env) => deploy(backend, { service: { command: "node server.js", env, graceSeconds: 0 } });
    expect(succeeded(await serve({})).output).not.toContain("warning");
    expect(JSON.parse(await page("/about")).env).toMatchObject({ HOST: "127.0.0.1", HOSTNAME: "127.0.0.1" });
    expect(succeeded(await serve({ HOSTNAME: "0.0.0.0" })).output).toMatch(
      /warning: .* listens on port 2\d{4} of every address,/,
    );
    const second = `node -e 'require("net").createServer().listen(9100, () => require("./server.js"))'; :`;
    expect(succeeded(await deploy(backend, { service: { command: second, graceSeconds: 0 } })).output).toMatch(
      /warning: .* listens on port 9100 of every address,/,
    );
  });
});

describe.each(["releases", "inPlace"])("taking over a site that serves a subfolder, with %s", (strategy) => {
  const { source, deploy, page, status, baota } = deployingForEachTest({}, { strategy });
  const whole = { "app/public/index.html": "New", "app/config/mail.yml": "hunter2" };
  beforeEach(async () => {
    baota().writeFile(`${SITE_PATH}/app/public/index.html`, "Old");
    const api = new BaotaClient({ baseUrl: baota().endpoint.url, apiKey: baota().state.apiKey });
    await api.send("site/SetSiteRunPath", { id: 1, runPath: "/app/public" });
    baota().endpoint.calls.length = 0;
  });

  test.each([undefined, ".", "app"])("is refused with documentRoot %j, before any change", async (documentRoot) => {
    expect((await deploy(whole, { documentRoot })).error).toMatch('Set documentRoot: "app/public"');
    expect([actions(baota(), { writes: true }), await page()]).toEqual([[], "Old"]);
    succeeded(await deploy(whole, { documentRoot: "app/public" }));
    expect([await page(), await status("/config/mail.yml")]).toEqual(["New", 404]);
  });

  test("is refused in the rehearsal of a preview too", async () => {
    const api = new BaotaClient({ baseUrl: baota().endpoint.url, apiKey: baota().state.apiKey });
    const target = { api, files: new RemoteFiles(api), site: await sites.find(api, DOMAIN) };
    const bundle = await readBundle(source(whole), { exclude: [] } as never);
    const spec = { strategy, documentRoot: "", source: { kind: "build", bundle } };
    const rehearsal = previewOf(target as never, spec as never, { unsure: false, unknownFiles: [], drift: undefined });
    await expect(rehearsal).rejects.toThrow('Set documentRoot: "app/public"');
  });

  test("goes on once a build says that it is all public, and needs that no more afterwards", async () => {
    expect((await deploy(version(1))).error).toMatch('documentRoot: "."');
    succeeded(await deploy(version(1), { documentRoot: "." }));
    succeeded(await deploy(version(2)));
    expect(await page()).toBe("Shop 2");
  });
});
