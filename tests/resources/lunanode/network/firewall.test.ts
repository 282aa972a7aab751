import fc from "fast-check";
import { BlockList } from "node:net";
import { cidrRange } from "../../../../provider/dns/ranges";
import { ref, succeeded } from "../../../support/program";
import { actions, stepsOf, vm } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { lunanodeState, rulesOf } from "../rows";

const world = worldForEachTest();
const up = (...steps) => world.engine.up(steps);
const group = stepsOf("lunanode:SecurityGroup", { region: "toronto" });
const held = (name) => lunanodeState(world.sandbox).groups.get(world.engine.output(name, "id"));
const writes = () => actions(world.sandbox.lunanode, { writes: true });
const ssh = { protocol: "tcp", ports: 22, cidr: "203.0.113.0/24" };
const https = { protocol: "tcp", ports: 443 };

test("a change adds its rules before it removes any, and leaves the rest alone", async () => {
  succeeded(await up(group("web", { ingress: [ssh, https] })));
  const before = writes().length;
  succeeded(await up(group("web", { ingress: [https, { ...ssh, cidr: "203.0.0.0/16" }] })));
  expect(writes().slice(before)).toEqual(["securitygroup/rule-insert", "securitygroup/rule-delete"]);
});

test("order, repeats, spelling and labels are no change", async () => {
  succeeded(await up(group("web", { ingress: [ssh, https, { protocol: "udp" }] })));
  const respelt = [
    { protocol: "TCP", ports: "443-443", cidr: "0.0.0.0/0" },
    { ...https, ipVersion: 6, label: "web" },
    { protocol: "udp", ports: "1-65535" },
    { ...ssh, ports: " 22 ", cidr: "203.0.113.9/24" },
    ssh,
  ];
  expect(await world.engine.preview([group("web", { ingress: respelt })])).toEqual([]);
});

test("taking the rules out of the program closes the ports, and an empty egress closes the way out", async () => {
  succeeded(await up(group("web", { ingress: [https] })));
  succeeded(await up(group("web", { egress: [] })));
  expect(held("web").rules).toEqual([]);
});

test("every mistake in the rules shows in one preview", async () => {
  const ingress = [
    { protocol: "icmp", ports: 8 },
    { protocol: "tcp", ports: "80,443" },
    { protocol: "tcp", port: 22 },
    { protocol: "any", cidr: "10.0.0.0/33" },
    { protocol: "any", cidr: "::1", groupId: "self" },
  ];
  await expect(world.engine.preview([group("web", { ingress })])).rejects.toThrow(
    /\[0\] has ports[^]*\[1\]\.ports must be a port[^]*Did you mean "ports"[^]*prefix length[^]*both cidr and groupId/,
  );
});

describe("when LunaNode names a rule's group by a UUID that no list has", () => {
  const program = [
    group("peers"),
    group("db", {
      ingress: [
        { ...https, groupId: ref("peers") },
        { protocol: "icmp", groupId: "self" },
      ],
    }),
  ];
  beforeEach(() => void (world.sandbox.lunanode.dialect.remoteGroupShownAs = "uuid"));

  test.each([false, true])("the rules converge, with a lost reply: %p", async (lost) => {
    if (lost) world.sandbox.lunanode.endpoint.inject({ kind: "lostReply", action: "securitygroup/rule-insert" });
    succeeded(await up(...program));
    succeeded(await world.engine.refresh());
    expect(await world.engine.preview(program)).toEqual([]);
    expect(rulesOf(held("db")).slice(2)).toEqual([
      "ingress v4 icmp group",
      "ingress v4 tcp 443 443 group",
      "ingress v6 icmp group",
      "ingress v6 tcp 443 443 group",
    ]);
  });
});

test("a VM moves to a new group before the old one is deleted", async () => {
  succeeded(await up(group("old"), vm("web", { securityGroupIds: [ref("old")] })));
  succeeded(await up(group("new"), vm("web", { securityGroupIds: [ref("new")] })));
  expect(writes().slice(-3)).toEqual(["vm/securitygroup-add", "vm/securitygroup-remove", "securitygroup/delete"]);
});

test("a range covers the address that it was written with, and keeps its spelling", () => {
  const ranges = fc.oneof(
    fc.tuple(fc.ipV4(), fc.nat(32), fc.constant("ipv4" as const)),
    fc.tuple(fc.ipV6(), fc.nat(128), fc.constant("ipv6" as const)),
  );
  fc.assert(
    fc.property(ranges, ([ip, bits, family]) => {
      const range = cidrRange(`${ip}/${bits}`);
      const list = new BlockList();
      list.addSubnet(range.split("/")[0], bits, family);
      expect([list.check(ip, family), cidrRange(range)]).toEqual([true, range]);
    }),
    { seed: 7 },
  );
  expect(cidrRange("2001:DB8:ffff::1/33")).toBe("2001:db8:8000::/33");
});
