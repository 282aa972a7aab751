import { createHash } from "node:crypto";
import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import { describeWithCommands } from "../support/baota";
import { createApp } from "./baota/apps";
import { Driver, type Fields, selfSigned } from "./baota/driver";

const SITE = "shop.example.com";
const FOLDER = `/www/server/panel/vhost/nginx/proxy/${SITE}`;
const FILE = `${FOLDER}/${createHash("md5").update("app").digest("hex")}_${SITE}.conf`;
let driver: Driver;

function proxy(action: string, fields: Fields = {}) {
  const target = { proxyname: "app", proxydir: "/", proxysite: "http://127.0.0.1:3000", todomain: "$host" };
  const settings = { type: 1, cache: 0, cachetime: 1, advanced: 0, subfilter: "[]" };
  return driver.call(`site/${action}Proxy`, { sitename: SITE, ...target, ...settings, ...fields });
}
async function start(panel: "bt" | "aa" = "bt", site = SITE) {
  driver = await Driver.start({ panel });
  await driver.addSite(site);
  await proxy("Create", { sitename: site });
}
const save = (path: string, data: string) => driver.call("files/SaveFileBody", { path, data, encoding: "utf-8" });
const statusOf = async (path: string) => (await driver.visit(SITE, path)).http;
const echo = async (path = "/") => JSON.parse((await driver.visit(SITE, path)).text);
const request = (path: string, headers = {}, method = "GET") =>
  http.request(driver.panel.web.url + path, { method, headers: { host: SITE, ...headers } });

afterEach(async () => {
  await driver.panel.close();
  expect([...driver.panel.endpoint.crashes, ...driver.panel.web.crashes]).toEqual([]);
});

describe("the proxy folder", () => {
  test("other files add locations, with nginx's precedence", async () => {
    await start();
    driver.panel.writeFile(`/www/wwwroot/${SITE}/static/a.log`, "file");
    driver.panel.writeFile(`${FOLDER}/own.conf`, "");
    const exact = 'location = /static/v { default_type text/plain; return 200 "\\"1\\"\\n"; }';
    await save(`${FOLDER}/own.conf`, `location ^~ /static/ { }\n${exact}`);
    expect(await driver.visit(SITE, "/static/v")).toMatchObject({ http: 200, type: "text/plain", text: '"1"\n' });
    expect(await Promise.all(["/static/a.log", "/static/v2", "/static"].map(statusOf))).toEqual([200, 404, 502]);
    expect((await save(`${FOLDER}/own.conf`, "location / { }")).msg).toContain('duplicate location "/"');
    expect(await save(`${FOLDER}/own.conf`, "location = / { }")).toHaveProperty("status", true);
  });

  test.each([
    [SITE, 404],
    ["my-shop.example.com", 200],
  ])("after the last proxy of %s, another file answers %d", async (sitename, http) => {
    await start("bt", sitename);
    const folder = FOLDER.replace(SITE, sitename);
    driver.panel.writeFile(`${folder}/own.conf`, 'location = /v { return 200 "1"; }');
    await proxy("Remove", { sitename });
    expect(await driver.visit(sitename, "/v")).toHaveProperty("http", http);
    expect(await driver.tree(folder)).toEqual(["own.conf f 644 root"]);
    await driver.call("site/DeleteSite", { id: 1, webname: sitename });
    expect(await driver.tree(`${folder}/..`)).toEqual([]);
  });

  test("aaPanel's own locations come before a proxy until it is modified", async () => {
    await start("aa");
    const statuses = () => Promise.all(["/.well-known/a", "/.env", "/a"].map(statusOf));
    expect(await statuses()).toEqual([404, 404, 502]);
    await proxy("Modify");
    expect(await statuses()).toEqual([502, 502, 502]);
  });

  test("a proxy that is off cannot be edited, and one created off cannot be turned on", async () => {
    await start();
    const modify = async (type: number) => [(await proxy("Modify", { type })).status, await statusOf("/")];
    expect([...(await modify(0)), ...(await modify(0)), ...(await modify(1))]).toEqual([
      true,
      200,
      false,
      200,
      true,
      502,
    ]);
    await proxy("Remove");
    await proxy("Create", { type: 0 });
    expect(await modify(1)).toEqual([false, 200]);
  });

  test("files follow the rows that a test changes", async () => {
    await start();
    const rows = driver.state.proxies.splice(0);
    driver.panel.reloadNginx();
    expect(await driver.tree(FOLDER)).toEqual([]);
    driver.state.proxies.push(...rows);
    driver.panel.reloadNginx();
    expect(await statusOf("/")).toBe(502);
  });
});

describeWithCommands("a proxy to an app", () => {
  beforeEach(async () => {
    await start();
    await createApp(driver, "blue", 3000);
  });

  test("passes requests and replies on, each on its own connection", async () => {
    const sent = request("/a//b?c", { "x-forwarded-for": "192.0.2.1", "x-own": "1" }, "POST");
    sent.write("da");
    const [reply] = await once(sent.end("ta"), "response");
    const seen = JSON.parse(await text(reply));
    const headers = { host: SITE, "x-own": "1", "x-forwarded-for": "192.0.2.1, 127.0.0.1", connection: "close" };
    expect(seen).toMatchObject({ url: "/a//b?c", method: "POST", body: "data", headers });
    expect(reply.headers["set-cookie"]).toEqual(["a=1", "b=2"]);
    expect((await echo()).peer).not.toBe(seen.peer);
    await proxy("Remove");
    await proxy("Create", { proxydir: "/api", advanced: 1, proxysite: "http://localhost:3000" });
    expect([(await echo("/api/x?y")).url, await statusOf("/api")]).toEqual(["/x?y", 301]);
  });

  test("inherits the cache of the http block, which keeps Range and HEAD from the app until it is turned off", async () => {
    const seen = async (method: string) => {
      const [reply] = await once(request("/", { range: "bytes=0-" }, method).end(), "response");
      return method === "GET" ? JSON.parse(await text(reply)).headers.range : reply.headers["x-method"];
    };
    expect([await seen("GET"), await seen("HEAD")]).toEqual([undefined, "GET"]);
    const { data } = await driver.call("files/GetFileBody", { path: FILE });
    await save(FILE, data.replace("proxy_http", "proxy_cache off; proxy_http"));
    expect([await seen("GET"), await seen("HEAD")]).toEqual(["bytes=0-", "HEAD"]);
    // The panel's own switch then adds a second proxy_cache, and does not test the result.
    expect([(await proxy("Modify", { cache: 1 })).status, driver.panel.reloadNginx()]).toEqual([true, false]);
  });

  test("reaches nothing but the jail's loopback", async () => {
    for (const proxysite of [driver.panel.endpoint.url, "http://127.0.0.1:3001", "https://127.0.0.1:3000"]) {
      await proxy("Modify", { proxysite });
      expect(await statusOf("/")).toBe(502);
    }
  });

  test("a switch keeps an added header and the requests in flight", async () => {
    await createApp(driver, "green", 3001);
    const { data } = await driver.call("files/GetFileBody", { path: FILE });
    await save(
      FILE,
      data.replace("proxy_http", () => "proxy_set_header X-Forwarded-Proto $scheme; proxy_http"),
    );
    const [held] = await once(request("/held").end(), "response");
    await proxy("Modify", { proxysite: "http://127.0.0.1:3001" });
    expect(await echo()).toMatchObject({ port: 3001, headers: { "x-forwarded-proto": "http" } });
    await driver.run("curl -s 127.0.0.1:3000/release");
    expect(await text(held)).toBe("first last");

    const { key, cert } = selfSigned(SITE);
    await driver.call("site/SetSSL", { siteName: SITE, key, csr: cert });
    const inside = await driver.run(`curl -sk -d data --resolve ${SITE}:443:127.0.0.1 https://${SITE}/`);
    expect(JSON.parse(inside)).toMatchObject({ body: "data", headers: { "x-forwarded-proto": "https" } });
  });

  test("an upgrade passes through, from outside and inside", async () => {
    const upgrade = { connection: "Upgrade", upgrade: "websocket" };
    const [, socket, early] = await once(request("/", upgrade).end(), "upgrade");
    driver.panel.reloadNginx();
    expect(early + (await text(socket.end("again")))).toBe("hello again");
    const head = `GET / HTTP/1.1\\r\\nHost: ${SITE}\\r\\nConnection: Upgrade\\r\\nUpgrade: websocket\\r\\n\\r\\n`;
    const talk = `exec 3<>/dev/tcp/127.0.0.1/80; printf '${head}' >&3; echo inside >&3; grep -m1 hello <&3`;
    expect(await driver.run(talk)).toBe("hello inside");

    // This one is still open when the sandbox closes.
    await once(request("/", upgrade).end(), "upgrade");
    await proxy("Modify", { proxysite: "http://127.0.0.1:3001" });
    const [refusal] = await once(request("/", upgrade).end(), "response");
    expect([refusal.statusCode, await text(refusal)]).toEqual([502, expect.stringContaining("Bad Gateway")]);
  });
});
