import { X509Certificate } from "node:crypto";
import { BaotaClient } from "../../../provider/clients/baota";
import { DOMAIN, site, SITE_PATH } from "../../support/baota";
import { selfSigned } from "../../support/certificates";
import { ref, succeeded } from "../../support/program";
import { StandInEngine } from "../../support/stand-in-engine";
import { actions, stepsOf } from "../../support/steps";
import { startWorld, type World } from "../../support/world";
import { isRenewal } from "./edge-rows";

let world: World;
const start = async (panel: "bt" | "aa" = "bt") => void (world = await startWorld({ dialects: { baota: { panel } } }));
afterEach(() => world.close());

const [WWW, DAY_MS] = [`www.${DOMAIN}`, 86_400_000];
const own = selfSigned(`DNS:${DOMAIN}`);
const onSite = { site: ref("site", "name") };
const https = stepsOf("baota:LetsEncrypt", onSite);
const certificate = stepsOf("baota:Certificate", { ...onSite, certificate: own.cert, privateKey: own.key });
const program = (siteArgs = {}) => [site("site", siteArgs), https("https")];
const up = (steps = program()) => world.engine.up(steps);
const state = () => world.sandbox.baota.state;
const calls = (action: string) => actions(world.sandbox.baota).filter((name) => name === action).length;
const served = () => state().vhosts[0].ssl && new X509Certificate(state().certificates[0].csr);
const servedNames = () => served().subjectAltName.replaceAll("DNS:", "").split(", ").sort();

/** As the panel's daily job does, or someone in the panel. */
async function orderElsewhere() {
  const api = new BaotaClient({ baseUrl: world.sandbox.baota.endpoint.url, apiKey: state().apiKey });
  await api.send("acme/apply_cert_api", { id: 1, domains: `["${DOMAIN}"]`, auth_type: "http", auth_to: 1 });
  await api.close();
}

describe.each(["bt", "aa"] as const)("on %s", (panel) => {
  beforeEach(() => start(panel));

  test("it takes a Certificate's place behind a proxy, and HTTPS is never off", async () => {
    const base = [site("site"), stepsOf("baota:ReverseProxy")("proxy", { ...onSite, url: "http://127.0.0.1:3000" })];
    succeeded(await up([...base, certificate("own", { forceHttps: true })]));
    succeeded(await up([...base, https("https")]));
    expect(served().issuer).toContain("Let's Encrypt");
    succeeded(await up([...base, certificate("own")]));
    expect(served().fingerprint256).toBe(own.fingerprint);
    expect([calls("CloseSSLConf"), state().vhosts[0].forceHttpsBlocks, state().acme.issued.length]).toEqual([0, 1, 1]);
  });

  test.each([
    ["dns", "NXDOMAIN looking up A", "does not resolve"],
    ["connection", "Timeout during connect", "port 80 is open"],
    ["unauthorized", "Invalid response: 404", "Something else answered"],
    ["caa", "CAA record prevents issuance", "letsencrypt.org"],
  ])("a %s failure names the domain and the cause", async (type, detail, cause) => {
    state().acme.problems[WWW] = { type, detail };
    const { error } = await up(program({ aliases: [WWW] }));
    expect(error).toMatch(new RegExp(`could not validate ${WWW}: "${type}: ${detail}"\n.*${cause}`));
    expect([calls("apply_cert_api"), state().acme.orders]).toEqual([1, []]);
  });

  test("no key is sent, stored, printed or left in the panel's store", async () => {
    const { output } = succeeded(await up());
    const key = state().certificates[0].key.split("\n")[2];
    expect(output + JSON.stringify(world.engine.state)).not.toMatch(/PRIVATE|BEGIN/);
    expect([calls("SetSSL"), JSON.stringify(world.engine.state).includes(key)]).toEqual([0, false]);
    expect(await world.sandbox.baota.snapshot("/www/server/panel/vhost/ssl")).toEqual({});
  });
});

describe("names", () => {
  beforeEach(() => start());

  test("follow the site's aliases in the same up", async () => {
    succeeded(await up());
    for (const aliases of [[WWW], []]) {
      expect(await world.engine.preview(program({ aliases }))).toEqual(["update site", "update https"]);
      succeeded(await up(program({ aliases })));
      expect(servedNames()).toEqual([DOMAIN, ...aliases]);
      expect(await world.engine.preview(program({ aliases }))).toEqual([]);
    }
  });

  test("follow those of a site that another stack has after a refresh", async () => {
    const other = new StandInEngine(world.engine.env);
    const alone = [https("https", { site: DOMAIN })];
    succeeded(await other.up([site("site")]));
    succeeded(await up(alone));
    succeeded(await other.up([site("site", { aliases: [WWW] })]));
    succeeded(await world.engine.refresh());
    succeeded(await up(alone));
    expect(world.engine.output("https", "domains")).toEqual([DOMAIN, WWW]);
  });

  test("have no port, and leave out wildcards and addresses with a warning", async () => {
    succeeded(await up([site("site", { aliases: [`${WWW}:8081`, `${DOMAIN}:8081`, `*.${DOMAIN}`] })]));
    state().domains.push({ ...state().domains[0], id: 99, name: "192.0.2.1" });
    expect(succeeded(await up()).output).toContain(`leaves out *.${DOMAIN}, 192.0.2.1`);
    expect(servedNames()).toEqual([DOMAIN, WWW]);
  });

  test.each([
    [{ running: false }, "is stopped"],
    [{ domain: `${DOMAIN}:8081` }, "does not answer on port 80"],
  ])("of a site with %j are not ordered", async (args, reason) => {
    expect((await up(program(args))).error).toContain(reason);
    expect(calls("apply_cert_api")).toBe(0);
  });
});

describe("orders", () => {
  beforeEach(() => start());

  test("a second run waits for the order that is under way", async () => {
    state().acme.delayMs = 60_000;
    succeeded(await up([site("site")]));
    const ordering = orderElsewhere();
    while (state().acme.orders.length === 0) await new Promise((resolve) => setTimeout(resolve, 2));
    succeeded(await up());
    await ordering;
    expect([calls("apply_cert_api"), servedNames()]).toEqual([1, [DOMAIN]]);
  });

  test("one whose reply is lost and that fails is not placed again", async () => {
    state().acme.problems[DOMAIN] = { type: "dns", detail: "NXDOMAIN" };
    world.sandbox.baota.endpoint.inject({ kind: "html404", action: "apply_cert_api", acts: true });
    expect((await up()).error).toContain("letsencrypt.log says why");
    expect(calls("apply_cert_api")).toBe(1);
  });

  test("a rate limit is named", async () => {
    state().acme.issued.push(...Array(5).fill([DOMAIN]));
    expect((await up()).error).toMatch(/too many certificates[^]*rate limit/);
  });

  test("a copy that came out short is not installed", async () => {
    state().copySkips = ["privkey.pem"];
    expect((await up()).error).toContain("could not be copied");
    expect(served()).toBe(false);
  });
});

describe("a refresh", () => {
  beforeEach(async () => void (await start(), succeeded(await up())));

  test("takes a renewal, after a switch of the run path, as no drift", async () => {
    const before = world.engine.output("https", "expiresAt");
    await world.pass(60 * DAY_MS);
    state().vhosts[0].root = `${SITE_PATH}/releases/2`;
    await orderElsewhere();
    succeeded(await world.engine.refresh());
    expect(await world.engine.preview(program())).toEqual([]);
    expect(world.engine.output("https", "expiresAt") > before).toBe(true);
  });

  test.each([
    ["expired", () => world.pass(91 * DAY_MS), 2],
    ["overdue for renewal", () => world.pass(85 * DAY_MS), 2],
    ["not from Let's Encrypt", () => Object.assign(state().certificates[0], { csr: own.cert, key: own.key }), 1],
    ["not scheduled for renewal", () => (state().cronJobs.find(isRenewal).status = 0), 1],
  ])("shows one that is %s, and up repairs it", async (status, spoil, issued) => {
    await spoil();
    succeeded(await world.engine.refresh());
    expect(world.engine.output("https", "status")).toBe(status);
    expect(await world.engine.preview(program())).toEqual(["update https"]);
    succeeded(await up());
    expect([world.engine.output("https", "status"), state().acme.issued.length]).toEqual(["valid", issued]);
  });
});

describe("ownership", () => {
  beforeEach(() => start());

  test("a panel that does not renew fails the run, and the certificate stays in state", async () => {
    state().acme.renewalOff = true;
    expect((await up()).error).toContain("did not schedule its renewal");
    state().acme.renewalOff = false;
    succeeded(await up());
    expect(state().acme.issued).toHaveLength(1);
  });

  test.each([
    [certificate("own", { site: WWW }), https("https")],
    [https("https"), certificate("own")],
  ])("both on one site are refused in the preview (%#)", (...both) =>
    expect(world.engine.preview([site("site", { aliases: [WWW] }), ...both])).rejects.toThrow("has one certificate"),
  );

  test("and in the run, where only the panel knows that it is one site", async () => {
    succeeded(await up([site("site"), certificate("own")]));
    expect((await up([site("site"), certificate("own"), https("https", { site: 1 })])).error).toContain(
      '"own" already',
    );
    expect(served().fingerprint256).toBe(own.fingerprint);
  });

  test("a failed move leaves the old certificate, and can be undone", async () => {
    state().acme.problems[DOMAIN] = { type: "dns", detail: "NXDOMAIN" };
    succeeded(await up([site("site"), certificate("own")]));
    expect((await up()).error).toContain("could not validate");
    succeeded(await up([site("site"), certificate("own")]));
    expect([served().fingerprint256, calls("CloseSSLConf")]).toEqual([own.fingerprint, 0]);
  });

  test("someone else's certificate is replaced only with the import option", async () => {
    succeeded(await up([site("site"), certificate("own")]));
    // The same id on another of the stack's panels.
    Object.assign(world.engine.state[1].outputs.__state, { stamp: "elsewhere" });
    expect((await up()).error).toContain('{ import: "1/certificate" }');
    await world.engine.forget(["own"]);
    expect((await up()).error).toContain('{ import: "1/certificate" }');
    expect(calls("apply_cert_api")).toBe(0);
    succeeded(await up([site("site"), https("https", {}, { import: `${DOMAIN}/certificate` })]));
    expect(served().issuer).toContain("Let's Encrypt");
  });
});
