import { generatePassword } from "../../../resources/shared/database";
import type { Sandbox } from "../../../sandbox";
import { ref } from "../../support/program";
import type { Table } from "../../support/row";

export function lunanodeState({ lunanode }: Sandbox) {
  lunanode.settle();
  return lunanode.state;
}

const toronto = { region: "toronto" };
export const vmArgs = { ...toronto, plan: "m.2", image: "Ubuntu 24.04" };
export const hostVm = { name: "host", type: "lunanode:Vm", args: vmArgs };
const disk = (name: string) => ({ name, type: "lunanode:Volume", args: { ...toronto, sizeGb: 5 } });
const zone = (name: string) => ({ name, type: "lunanode:DnsZone", args: { name: `${name}.example.com` } });
const address = (name: string) => ({ name, type: "lunanode:FloatingIp", args: { region: "montreal" } });
const contact = (name: string) => ({
  name,
  type: "lunanode:MonitorContact",
  args: { type: "email", address: `${name}@example.com` },
});
const mail = { name: "post", type: "lunanode:EmailDomain", args: { name: "post.example.com" } };
const inMail = (kind) => (sandbox) => all(kind)(sandbox).map((row) => ({ ...row, id: `${row.domainId}/${row.id}` }));
// These rows also run on real accounts, where a known password would be an open door.
const password = `${generatePassword()} "é&/`;
const peers = { name: "peers", type: "lunanode:SecurityGroup", args: toronto };
const all = (kind) => (sandbox) => [...lunanodeState(sandbox)[kind].values()].map((held) => ({ ...held }));

/** An Ed25519 public key whose bytes are all the same. */
export const publicKey = (byte: number) =>
  `ssh-ed25519 ${Buffer.concat([Buffer.from("\0\0\0\x0bssh-ed25519\0\0\0\x20"), Buffer.alloc(32, byte)]).toString("base64")}`;

export const rulesOf = ({ rules }) =>
  rules
    .map((rule) =>
      [
        rule.direction,
        `v${rule.ipVersion}`,
        rule.protocol,
        rule.portMin,
        rule.portMax,
        rule.remoteCidr,
        rule.remoteGroupId && "group",
      ]
        .filter(Boolean)
        .join(" "),
    )
    .sort();

export const lunanode: Table = {
  simulator: "lunanode",
  // A record that someone else edits into another, under a new id, is rightly no longer ours.
  unworkable: { recordUpdate: ["changesId"] },
  dialectRuns: 16,
  rows: [
    {
      type: "lunanode:Vm",
      create: {
        args: vmArgs,
        holds: { status: "active", planId: "87", imageName: "Ubuntu 24.04 64-bit (template)" },
      },
      update: {
        args: { name: "web-1", plan: "m.4", state: "stopped" },
        holds: { hostname: "web-1", planId: "88", status: "shutoff" },
      },
      replace: {
        args: { name: "web-2", image: "Debian 12" },
        holds: { hostname: "web-2", planId: "88", status: "shutoff", imageName: "Debian 12 64-bit (template)" },
      },
      drift: { name: "renamed", state: "running" },
      held: all("vms"),
    },
    {
      type: "lunanode:Volume",
      create: { args: { ...toronto, sizeGb: 10 }, holds: { sizeGb: 10, status: "available" } },
      update: {
        args: { name: 'R&D "data"', sizeGb: 20 },
        holds: { name: 'R&D "data"', sizeGb: 20, status: "available" },
      },
      replace: { args: { image: "Debian 12", allowDataLoss: true }, holds: { sizeGb: 20, imageId: "630904" } },
      drift: { name: "renamed" },
      held: all("volumes"),
    },
    {
      type: "lunanode:VolumeAttachment",
      needs: [hostVm, disk("first"), disk("second")],
      create: { args: { vmId: ref("host"), volumeId: ref("first") }, holds: { label: "first", status: "in-use" } },
      replace: { args: { volumeId: ref("second") }, holds: { label: "second", status: "in-use" } },
      held: (sandbox) =>
        [...lunanodeState(sandbox).volumes.values()]
          .filter(({ vmId }) => vmId)
          .map(({ id, vmId, name, status }) => ({ id: `${id}/${vmId}`, label: name.split("-")[0], status })),
    },
    {
      type: "lunanode:DnsZone",
      create: { args: { name: "Example.ORG.", ttl: 600 }, holds: { name: "example.org", ttl: 600 } },
      replace: { args: { name: "bücher.example" }, holds: { name: "xn--bcher-kva.example", ttl: 600 } },
      held: all("zones"),
    },
    {
      type: "lunanode:DnsRecord",
      needs: [zone("one"), zone("two")],
      create: {
        args: { zone: ref("one", "name"), name: "Mail", type: "MX", value: "10 MX1.example.net", ttl: 300 },
        holds: { name: "mail.one.example.com", type: "MX", data: "mx1.example.net.", aux: 10, ttl: 300 },
      },
      update: {
        args: { name: "@", type: "TXT", value: 'say "a&b" <ok> é', ttl: 60 },
        holds: { name: "one.example.com", type: "TXT", data: 'say "a&b" <ok> é', ttl: 60 },
      },
      replace: { args: { zone: ref("two") }, holds: { name: "two.example.com", data: 'say "a&b" <ok> é' } },
      held: (sandbox) =>
        [...lunanodeState(sandbox).records.values()]
          .filter(({ stock }) => !stock)
          .map((record) => ({ ...record, id: `${record.zoneId}/${record.id}` })),
    },
    {
      type: "lunanode:SshKey",
      create: { args: { publicKey: `${publicKey(1)} me@R&D\r\n` }, holds: { value: `${publicKey(1)} me@R&D` } },
      replace: { args: { publicKey: publicKey(2) }, holds: { value: `${publicKey(2)} ` } },
      held: all("keys"),
    },
    {
      type: "lunanode:StartupScript",
      create: { args: { content: "\n#!/bin/sh\r\necho one\r\n" }, holds: { content: "#!/bin/sh\necho one\n" } },
      update: {
        args: { name: "setup", content: '#!/bin/sh\na && echo "&lt; — é" >f\n' },
        holds: { name: "setup", content: '#!/bin/sh\na && echo "&lt; — é" >f\n' },
      },
      held: all("scripts"),
    },
    {
      type: "lunanode:SecurityGroup",
      needs: [peers],
      unworkable: { regions: ["torontoOnly"] },
      create: {
        args: { ...toronto, ingress: [{ protocol: "tcp", ports: 22, cidr: "203.0.113.7" }] },
        holds: { rules: ["egress v4 *", "egress v6 *", "ingress v4 tcp 22 22 203.0.113.7/32"] },
      },
      update: {
        args: {
          name: "web",
          ingress: [{ protocol: "udp", ports: "8000-8100", groupId: ref("peers"), ipVersion: 4, label: "R&D" }],
        },
        holds: { name: "web", rules: ["egress v4 *", "egress v6 *", "ingress v4 udp 8000 8100 group"] },
      },
      replace: {
        args: { region: "montreal", ingress: [{ protocol: "icmp" }] },
        holds: { region: "montreal", rules: ["egress v4 *", "egress v6 *", "ingress v4 icmp", "ingress v6 icmp"] },
      },
      drift: { ingress: [{ protocol: "any", cidr: "::/0" }], egress: [] },
      held: (sandbox) => all("groups")(sandbox).map((group) => ({ ...group, rules: rulesOf(group) })),
    },
    {
      type: "lunanode:FloatingIp",
      unworkable: { regions: ["torontoOnly"] },
      create: { args: toronto, holds: toronto },
      replace: { args: { region: "roubaix" }, holds: { region: "roubaix" } },
      held: (sandbox) =>
        all("floatingIps")(sandbox)
          .filter(({ vmId }) => !vmId)
          .map(({ ip, region }) => ({ id: ip, region })),
    },
    {
      type: "lunanode:ReverseDns",
      needs: [address("mail"), address("spare")],
      unworkable: { setReverseDns: ["retired"], regions: ["torontoOnly"] },
      create: {
        args: { ip: ref("mail", "ip"), hostname: "Mail.Example.com." },
        holds: { reverse: "mail.example.com" },
      },
      update: { args: { hostname: "mx.example.com" }, holds: { reverse: "mx.example.com" } },
      replace: { args: { ip: ref("spare", "ip") }, holds: { reverse: "mx.example.com" } },
      held: (sandbox) =>
        all("floatingIps")(sandbox)
          .filter(({ reverse }) => reverse)
          .map(({ ip, reverse }) => ({ id: ip, reverse })),
    },
    {
      type: "lunanode:Network",
      create: {
        args: { ...toronto, subnet: "192.168.30" },
        holds: { subnet: "192.168.30.0/24", dns: "8.8.8.8,8.8.4.4" },
      },
      replace: {
        args: { subnet: "10.0.7.0/24", dnsServers: ["10.0.7.53"] },
        holds: { subnet: "10.0.7.0/24", dns: "10.0.7.53" },
      },
      held: all("networks"),
    },
    {
      type: "lunanode:Image",
      unworkable: { regions: ["torontoOnly"] },
      notLive: "its download and its stock image exist only in the sandbox",
      create: {
        args: { ...toronto, url: "https://images.example.com/rescue.iso?v=2", virtio: true },
        holds: { status: "active", format: "iso", virtio: true },
      },
      update: { args: { name: "golden" }, holds: { name: "golden" } },
      replace: {
        args: { name: "copied", url: undefined, virtio: undefined, sourceImageId: "630909" },
        holds: { name: "copied", region: "toronto", status: "active", source: "630909" },
      },
      drift: { name: "renamed" },
      held: all("images"),
    },
    {
      type: "lunanode:DynamicDns",
      create: { args: { name: "Office.lndyn.com", ip: "203.0.113.7" }, holds: { name: "office", ip: "203.0.113.7" } },
      update: { args: { name: "home", ip: "203.0.113.8" }, holds: { name: "home", ip: "203.0.113.8" } },
      held: all("dynNames"),
    },
    {
      type: "lunanode:MonitorCheck",
      needs: [contact("day"), contact("night")],
      create: {
        args: { type: "icmp", parameters: { target: "203.0.113.7", force_ip: 4 }, contactIds: [ref("day")] },
        holds: { type: "icmp", intervalSeconds: 60, params: { target: "203.0.113.7", force_ip: "4" } },
      },
      update: { args: { contactIds: [ref("night")] }, holds: { tells: ["night@example.com"] } },
      replace: {
        args: { parameters: { target: "www.example.com" }, intervalSeconds: 300 },
        holds: { intervalSeconds: 300, params: { target: "www.example.com" }, tells: ["night@example.com"] },
      },
      held: (sandbox) =>
        all("checks")(sandbox).map((check) => ({
          ...check,
          tells: all("alerts")(sandbox)
            .filter(({ checkId }) => checkId === check.id)
            .map(({ contactId }) => lunanodeState(sandbox).contacts.get(contactId)?.data),
        })),
    },
    {
      type: "lunanode:MonitorContact",
      create: {
        args: { type: "email", address: "ops@example.com" },
        holds: { type: "email", data: "ops@example.com" },
      },
      replace: {
        args: { type: "http", address: "https://hooks.example.com/alert?team=ops&token=Zq7xT0ken" },
        holds: { type: "http", data: "https://hooks.example.com/alert?team=ops&token=Zq7xT0ken" },
      },
      held: all("contacts"),
    },
    {
      type: "lunanode:VolumeSnapshot",
      needs: [disk("source")],
      create: { args: { volumeId: ref("source") }, holds: { sizeGb: 5 } },
      replace: { args: { name: 'R&D "monday"', allowDataLoss: true }, holds: { name: 'R&D "monday"', sizeGb: 5 } },
      held: all("snapshots"),
    },
    {
      type: "lunanode:EmailDomain",
      create: { args: { name: "Letters.Example.ORG." }, holds: { name: "letters.example.org" } },
      replace: { args: { name: "bücher.example", allowDataLoss: true }, holds: { name: "xn--bcher-kva.example" } },
      held: all("emailDomains"),
    },
    {
      type: "lunanode:Mailbox",
      needs: [mail],
      create: { args: { domain: ref("post", "name"), username: "Info" }, holds: { name: "info" } },
      update: { args: { password }, holds: { password } },
      replace: { args: { username: "o'hara", allowDataLoss: true }, holds: { name: "o'hara", password } },
      drift: false,
      held: inMail("mailboxes"),
    },
    {
      type: "lunanode:EmailAlias",
      needs: [mail],
      create: {
        args: { domain: ref("post", "name"), source: "Sales", destination: "Team <team@example.net>" },
        holds: { name: "sales", target: "team@example.net" },
      },
      replace: { args: { source: "*" }, holds: { name: "", target: "team@example.net" } },
      held: inMail("aliases"),
    },
  ],
};
