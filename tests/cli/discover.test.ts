import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { comment, literal } from "../../cli/discover/syntax";
import { sourceMaker } from "../support/baota";
import { hostkit } from "../support/command";
import { ref, succeeded } from "../support/program";
import { attachment, record, stepsOf, vm, volume, zone } from "../support/steps";
import { worldForEachTest } from "../support/world";

const world = worldForEachTest();
const folder = sourceMaker();
const discover = (...args) => hostkit(world.sandbox.env, "discover", ...args);
const fill = async (...steps) => succeeded(await world.engine.up(steps));

test("the program has good names and references, and leaves defaults out", async () => {
  await fill(
    zone("zone"),
    record("www"),
    record("twin", { value: "203.0.113.2" }),
    vm("web", { name: "Web 1" }),
    volume("data", { name: "data" }),
    attachment("link", { vmId: ref("web"), volumeId: ref("data") }),
  );
  const { code, stdout } = await discover("lunanode");
  const id = (name) => world.engine.output(name, "id");
  expect(code).toBe(0);
  expect(stdout).toContain("const exampleComDnsZone = new lunanode.DnsZone(");
  expect(stdout.replace(/\s+/g, " ")).toContain(
    `new lunanode.DnsRecord( "www-example-com-a-2", { zone: exampleComDnsZone.name, name: "www", type: "A", value: "203.0.113.2", ttl: 3600 }, { import: "${id("twin")}", protect: true }, );`,
  );
  expect(stdout).toMatch(/"web-1-data",\s+\{ vmId: web1Vm.id, volumeId: dataVolume.id \}/);
  expect(stdout).toMatch(/UNREAD: .*sshKeyIds.*\nconst web1Vm = /);
  expect(stdout).not.toMatch(/"NS"|state:|policy:/);
});

test("filters take types and names, and what is filtered out is referred to literally", async () => {
  await fill(zone("zone"), record("www"), record("mail", { name: "mail" }), volume("data", { name: "www-data" }));
  const { stdout } = await discover("lunanode", "--type", "dnsrecord,lunanode.Vm", "--name", "W*W");
  expect(stdout.match(/new lunanode\.\w+/g)).toEqual(["new lunanode.DnsRecord"]);
  expect(stdout).toContain('zone: "example.com", name: "www"');
  expect((await discover("lunanode", "-t", "Volumes")).stderr).toContain('Did you mean "Volume"');
});

test("no secret is written, and a file is never overwritten", async () => {
  await fill(stepsOf("baota:Database")("db", { name: "shop", password: "hunter2-pw" }));
  const out = join(folder(), "infra", "baota.ts");
  expect((await discover("baota", "--out", out)).stderr).toBe(`Declared 1 resource(s) in ${out}.\n`);
  const program = readFileSync(out, "utf8");
  expect(program).toMatch(/UNREAD: password/);
  expect(program).not.toContain("hunter2-pw");
  expect(await discover("lunanode", "--out", out)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("exists already"),
  });
  expect(readFileSync(out, "utf8")).toBe(program);
});

test("a certificate that the panel renews is a LetsEncrypt alone, and the installer's firewall rules are left out", async () => {
  await fill(
    stepsOf("baota:Site")("site", { domain: "shop.example.com" }),
    stepsOf("baota:LetsEncrypt")("https", { site: "shop.example.com" }),
    stepsOf("baota:FirewallRule")("metrics", { ports: 9100, source: "203.0.113.0/24" }),
  );
  const { stdout } = await discover("baota");
  expect(stdout.match(/(?<=new baota\.)\w+/g).sort()).toEqual(["FirewallRule", "LetsEncrypt", "Site"]);
  expect(stdout).toContain('import: "accept:9100/tcp:203.0.113.0/24"');
  world.sandbox.baota.state.firewall.on = false;
  const { stdout: program, stderr } = await discover("baota");
  expect(program + stderr).toMatch(/firewall is off[^]*new baota.Site|new baota.Site[^]*firewall is off/);
});

test("a name without a letter still gives a whole variable", async () => {
  await fill(stepsOf("lunanode:FloatingIp")("ip", { region: "toronto" }), vm("web", { floatingIp: ref("ip") }));
  expect((await discover("lunanode")).stdout).toContain("const floatingIp = new lunanode.FloatingIp(");
});

test("the record of the panel's DKIM key is left to Dkim, and another sender's is declared", async () => {
  await fill(
    stepsOf("panelica:Account")("owner", { username: "owner", email: "owner@example.com" }),
    stepsOf("panelica:Domain")("site", { account: ref("owner"), name: "example.com" }),
    stepsOf("panelica:Dkim")("key", { domain: ref("site", "name") }),
    stepsOf("panelica:DnsRecord")("news", {
      zone: "example.com",
      name: "news._domainkey",
      type: "TXT",
      value: "p=QUJD",
    }),
  );
  const { stdout } = await discover("panelica", "-t", "Dkim,DnsRecord");
  expect(stdout).toContain("new panelica.Dkim(");
  expect(stdout.match(/\w+\._domainkey/g)).toEqual(["news._domainkey"]);
});

test("what cannot be declared or read is said, and the rest is still written", async () => {
  await fill(zone("zone"), record("www"), volume("data"));
  [...world.sandbox.lunanode.state.records.values()].at(-1).type = "HINFO";
  world.sandbox.lunanode.endpoint.inject({ kind: "html503", action: "volume/info", times: 99 });
  const { code, stdout } = await discover("lunanode", "-t", "DnsZone,DnsRecord,Volume");
  expect([code, stdout.match(/new lunanode\.\w+/g)]).toEqual([1, ["new lunanode.DnsZone"]]);
  expect(stdout).toMatch(
    /LEFT OUT: lunanode.DnsRecord www in example.com .*type must be one of[^]*LEFT OUT: lunanode.Volume/,
  );
});

test("a vendor's text stays text, in a value and in a comment", () => {
  const hazards = [
    "`",
    "${",
    "}",
    "\\",
    '"',
    "\n",
    "\r",
    "*/",
    "a",
    "图",
    ...[0x2028, 0x202e, 0xd800, 0].map((code) => String.fromCharCode(code)),
  ];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...hazards) }), (text) => {
      const value = { [text]: [text], nested: { text } };
      expect(runInNewContext(`${comment(text)}\nJSON.stringify(${literal(value)})`)).toBe(JSON.stringify(value));
    }),
    { seed: 20261220, numRuns: 150 },
  );
});

test("a VM's address is written as a floating IP, and so outlives the adopted VM", async () => {
  await fill(vm("web", { name: "web" }));
  const [id, ip] = ["id", "ipv4"].map((key) => world.engine.output("web", key) as string);
  const { stdout } = await discover("lunanode");
  expect(stdout).toMatch(
    new RegExp(`const (\\w+) = new lunanode.FloatingIp\\([^;]*import: "${ip}"[^]*floatingIp: \\1.id`),
  );

  await world.engine.forget(["web"]);
  const address = stepsOf("lunanode:FloatingIp")("ip", { region: "toronto" }, { import: ip });
  await fill(address, vm("web", { name: "web", floatingIp: ref("ip") }, { import: id }));
  await fill(address);
  expect([...world.sandbox.lunanode.state.floatingIps.keys()]).toEqual([ip]);
});
