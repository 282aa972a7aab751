import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { BaotaClient } from "../../../provider/clients/baota";
import { failureWords } from "../../../provider/clients/baota-replies";
import { Clock } from "../../../sandbox";
import { startBaota } from "../../../sandbox/baota";
import { deployment, DOMAIN, filesIn, site, SITE_PATH, sourceMaker } from "../../support/baota";
import { selfSigned } from "../../support/certificates";
import { succeeded } from "../../support/program";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const source = sourceMaker();
const state = () => world.sandbox.baota.state;
const manySites = Array.from({ length: 50 }, (_, index) => site(`s${index}`, { domain: `s${index}.example.com` }));

test("a wrong key with 50 resources costs one failed attempt", async () => {
  world.engine.env.BAOTA_API_KEY = "wrong";
  expect((await world.engine.up(manySites, { parallel: true })).error).toMatch(/Check baota:apiKey/);
  expect(state().failedAuthentications).toBe(1);
});

test.each(["bt", "aa"] as const)("on %s, an unlisted address is told what to allow", async (panel) => {
  world.sandbox.baota.dialect.panel = panel;
  state().allowList = ["192.0.2.1"];
  expect((await world.engine.up([site("site")])).error).toMatch("Add 127.0.0.1 to the IP allow-list");
});

test("an API that is switched off is named as a likely cause", async () => {
  state().apiEnabled = false;
  expect((await world.engine.up([site("site")])).error).toMatch(/HTTP 404[^]*API is switched on/);
});

test("writes go one at a time, from a URL pasted with its entrance", async () => {
  world.engine.env.BAOTA_BASE_URL += "/1a2b3c4d/site?tab=php ";
  succeeded(await world.engine.up(manySites.slice(0, 10), { parallel: true }));
  expect([state().sites.length, state().peakWritesInFlight]).toEqual([10, 1]);
});

test("a site that exists although AddSite answered with an error page is found, not made twice", async () => {
  world.sandbox.baota.endpoint.inject({ kind: "html404", action: "AddSite", acts: true });
  succeeded(await world.engine.up([site("site")]));
  expect(state().sites.map(({ id }) => String(id))).toEqual([world.engine.output("site", "id")]);
});

test("PHP that is not installed and rules that nginx rejects change nothing", async () => {
  succeeded(await world.engine.up([site("site", { php: "PHP-82" })]));
  expect((await world.engine.up([site("site", { php: "7.4" })])).error).toMatch(
    "PHP 7.4 is not installed on the panel. It has: static, 8.2, 8.3.",
  );
  expect((await world.engine.up([site("site", { rewriteRules: "nonsense {" })])).error).toMatch(/SaveFileBody failed/);
  expect(state().vhosts).toMatchObject([{ php: "82" }]);
});

test.each([
  [undefined, true],
  [true, false],
])("with deleteFiles %p, a deleted site keeps its files: %p", async (deleteFiles, kept) => {
  succeeded(await world.engine.up([site("site", { deleteFiles })]));
  succeeded(await world.engine.destroy());
  expect("index.html" in filesIn(world.sandbox.baota.realPath(SITE_PATH))).toBe(kept);
});

test("a deployment finds its site by any of its domains, and the spelling is no change", async () => {
  const program = (spelt) => [
    site("site", { aliases: ["www.example.com"] }),
    deployment("app", { site: spelt, source: source({ a: "a" }) }),
  ];
  succeeded(await world.engine.up(program("WWW.example.com")));
  expect(await world.engine.preview(program(DOMAIN))).toEqual([]);
  expect((await world.engine.up(program("shop.exmaple.com"))).error).toMatch(
    `no site "shop.exmaple.com". Did you mean "${DOMAIN}"?`,
  );
});

test.each([
  ["site/SiteStop", "/site?action=SiteStop"],
  ["v2/site/SiteStop", "/v2/site?action=SiteStop"],
  ["project/other/get_project_info", "/project/other/get_project_info"],
  ["/v2/firewall/com/set_port_rule", "/v2/firewall/com/set_port_rule"],
  ["mod/java/project/create_project/stype", "/mod/java/project/create_project/stype"],
])("%s goes to %s", async (action, target) => {
  const server = createServer((request, reply) => reply.end(JSON.stringify({ status: 0, message: request.url })));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const api = new BaotaClient({ baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, apiKey: "k" });
  const reply = await api.send(action).finally(() => (server.close(), api.close()));
  expect(reply).toEqual(action.includes("v2/") ? target : { status: 0, message: target });
});

test.each([
  [{ status: false, status_code: -1, error_msg: "no such project", data: "" }, "no such project"],
  [{ status: false, status_code: -1, error_msg: "", data: "no such project" }, "no such project"],
  [{ status: -1, message: { status: false, error_msg: "no such project", data: "" } }, "no such project"],
  [{ status: -1, message: { unknown: 1 } }, ""],
  [{ status: true, status_code: 7, error_msg: "", data: "added" }, undefined],
  [{ status: false, key: false, csr: false }, undefined],
])("the failure in %j is %p", (body, words) => expect(failureWords(body)).toBe(words));

describe("a panel with a self-signed certificate", () => {
  const { key, cert, fingerprint } = selfSigned("IP:127.0.0.1");
  let panel;
  beforeEach(
    async () => void (panel = await startBaota({ clock: new Clock(), asyncMs: 0 }, {}, { panel: { key, cert } })),
  );
  afterEach(() => panel.close());
  const ask = (settings) =>
    new BaotaClient({
      baseUrl: panel.endpoint.url.replace("https://", ""),
      apiKey: panel.state.apiKey,
      ...settings,
    }).send("system/GetSystemTotal");

  test.each([{}, { fingerprint: "ab".repeat(32), insecure: true }, { caCert: selfSigned("IP:127.0.0.1").cert }])(
    "is refused before the token is sent, showing its fingerprint (%#)",
    async (settings) => {
      await expect(ask(settings)).rejects.toThrow(`fingerprint is ${fingerprint}`);
      expect(panel.endpoint.calls).toEqual([]);
    },
  );

  test.each([
    () => ({ fingerprint: `sha256 Fingerprint=${fingerprint}` }),
    () => ({ fingerprint: fingerprint.replaceAll(":", "").toLowerCase() }),
    () => ({ caCert: cert.replaceAll("\n", "\\n") }),
    () => ({ caCert: join(source({ "ca.pem": cert.replaceAll("\n", "\r\n") }), "ca.pem") }),
    () => ({ insecure: "true" }),
  ])("is trusted when the settings say so (%#)", async (settings) =>
    expect(await ask(settings())).toHaveProperty("version"),
  );
});
