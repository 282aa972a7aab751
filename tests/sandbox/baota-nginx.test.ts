import fs from "node:fs";
import { describeWithCommands } from "../support/baota";
import { Driver, selfSigned } from "./baota/driver";

const SITE = "shop.example.com";
const ROOT = `/www/wwwroot/${SITE}`;
const VHOSTS = "/www/server/panel/vhost/nginx";
const NGINX = "/www/server/nginx/sbin/nginx";
let driver: Driver;

async function start(panel: "bt" | "aa" = "bt") {
  driver = await Driver.start({ panel });
  await driver.addSite(SITE);
  driver.panel.writeFile(`${ROOT}/index.html`, "live");
  driver.panel.writeFile(`${ROOT}/next/index.html`, "next");
}

async function forceHttps() {
  const { key, cert } = selfSigned(SITE);
  driver.panel.writeFile("/tmp/ca.pem", cert);
  await driver.call("site/SetSSL", { siteName: SITE, key, csr: cert });
  await driver.call("site/HttpToHttps", { siteName: SITE });
}

/** Puts a copy of the site's vhost file on an address of its own, with another root. */
function copyVhost() {
  const text = fs.readFileSync(driver.panel.realPath(`${VHOSTS}/${SITE}.conf`), "utf8");
  const copy = text.replace(/listen (?=\d)/g, "listen 127.9.9.9:").replace(`root ${ROOT};`, `root ${ROOT}/next;`);
  driver.panel.writeFile(`${VHOSTS}/0.copy.conf`, copy);
}

const curl = (address: string, url: string, flags = "") =>
  driver.run(`curl -sS --cacert /tmp/ca.pem --resolve '*:80:${address}' --resolve '*:443:${address}' ${flags} ${url}`);

afterEach(async () => {
  await driver.panel.close();
  expect([...driver.panel.endpoint.crashes, ...driver.panel.web.crashes]).toEqual([]);
});

describe("other config files", () => {
  beforeEach(() => start());

  test("are served outside from the next reload, unless they name an address", async () => {
    const server = (listen: string, name: string) =>
      `server { listen ${listen}; server_name ${name}; root "${ROOT}/next"; }`;
    driver.panel.writeFile(`${VHOSTS}/0.conf`, server("80", "open.test") + server("127.0.0.1:80", `own.test ${SITE}`));
    driver.panel.writeFile(`${VHOSTS}/notes.txt`, "not a config");
    expect(await driver.visit("open.test")).toHaveProperty("http", 404);
    expect(driver.panel.reloadNginx()).toBe(true);
    const pages = await Promise.all(["open.test", "own.test", SITE].map((host) => driver.visit(host)));
    expect(pages).toMatchObject([{ text: "next" }, { http: 404 }, { text: "live" }]);
  });

  test.each([
    ["server { listen 80;", "unexpected end of file"],
    ["server { lisen 80; }", 'unknown directive "lisen"'],
    ["listen 80;", "not allowed here"],
    ["server { listen 80 root /a; }", 'invalid parameter "root"'],
    ["server { listen 127.9.9.9:[::]:80; }", "host not found"],
    ["server { listen 80; listen *:80; }", "a duplicate listen"],
    ["server { root /a; root /b; }", "is duplicate"],
    ["server { listen 443 ssl; }", 'no "ssl_certificate"'],
    ["server { ssl_certificate /a; ssl_certificate_key /b; }", "cannot load certificate"],
    ["server { include /none/*.conf; include /none.conf; }", 'open() "/none.conf" failed'],
    ["server { include enable-php-74.conf; }", "enable-php-74.conf"],
    [`include ${VHOSTS}/x.conf;`, "includes itself"],
  ])("%s fails the config test", async (text, problem) => {
    driver.panel.writeFile(`${VHOSTS}/x.conf`, text);
    const { msg } = await driver.call("system/ServiceAdmin", { name: "nginx", type: "reload" });
    expect([msg, driver.panel.reloadNginx()]).toEqual([expect.stringContaining(problem), false]);
  });

  test("a site that a test takes out of the state does not live on in its file", async () => {
    driver.state.vhosts.pop();
    driver.panel.reloadNginx();
    expect(await driver.visit(SITE)).toHaveProperty("http", 404);
  });
});

describeWithCommands("nginx in the jail", () => {
  test.each(["bt", "aa"] as const)("on %s, a copy of a vhost has its address to itself", async (panel) => {
    await start(panel);
    await driver.addSite("other.example.com");
    await forceHttps();
    driver.panel.writeFile(
      `/www/server/panel/vhost/rewrite/${SITE}.conf`,
      "location / { try_files $uri /index.html; }",
    );
    copyVhost();
    expect(await curl("127.9.9.9", `http://${SITE}/`, "-L")).toBe("live");
    expect(await driver.run(`${NGINX} -t && ${NGINX} -s reload; echo $?`)).toMatch(/test is successful\n0$/);

    for (const [address, page] of [
      ["127.9.9.9", "next"],
      ["127.0.0.1", "live"],
    ]) {
      expect(await curl(address, `http://${SITE}/a?b`, "-w %{redirect_url}")).toBe(`https://${SITE}/a?b`);
      expect(await curl(address, `http://${SITE}/a`, "-L")).toBe(page);
      expect(await curl(address, `http://${SITE}/.well-known/a`)).toBe(panel === "bt" ? page : "");
    }
    expect(await curl("127.9.9.9", "https://other.example.com/", "-k")).toBe("next");
    expect(await curl("127.9.9.9", "https://127.9.9.9/", "-k")).toBe("next");
    expect(await curl("127.0.0.1", "https://other.example.com/", "-k")).toContain("curl: (35)");
  });

  test("a copy keeps the site's proxies", async () => {
    await start();
    const proxy = { proxyname: "api", proxydir: "/api", proxysite: "http://127.0.0.1:3000", todomain: "$host" };
    const settings = { type: 1, cache: 0, cachetime: 1, advanced: 1, subfilter: "[]" };
    await driver.call("site/CreateProxy", { sitename: SITE, ...proxy, ...settings });
    copyVhost();
    driver.panel.reloadNginx();
    expect(await curl("127.9.9.9", `http://${SITE}/ http://${SITE}/api/`)).toMatch(/^next.*502/);
  });

  test("a reload fails on a broken config, takes its time, and outlasts a reboot", async () => {
    await start();
    copyVhost();
    Object.assign(driver.state, { brokenVhost: true, reloadDelayMs: 60_000 });
    for (const flags of ["-t", "-s reload"])
      expect(await driver.run(`${NGINX} ${flags}; echo $?`)).toMatch(/unknown directive "broken".*\n.*test failed\n1$/);
    expect(await driver.run(`${NGINX} -s stop; echo $?`)).toMatch(/only -t and -s reload\n1$/);
    driver.state.brokenVhost = false;
    expect(await driver.run(`${NGINX} -s reload; echo $?`)).toBe("0");
    expect(await curl("127.9.9.9", `http://${SITE}/`)).toBe("live");
    driver.clock.advance(60_000);
    await driver.panel.reboot();
    expect(await curl("127.9.9.9", `http://${SITE}/`)).toBe("next");
  });
});
