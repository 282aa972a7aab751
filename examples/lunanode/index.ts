import * as pulumi from "@pulumi/pulumi";
import { lunanode } from "pulumi-hostkit";

const config = new pulumi.Config();
const region = "toronto";
const domain = config.get("domain") ?? "example.com";
// `pulumi config set publicKey < ~/.ssh/id_ed25519.pub`. Without a key, you log in with the password.
const publicKey = config.get("publicKey");

const keys = publicKey ? [new lunanode.SshKey("admin", { publicKey })] : [];

const setup = new lunanode.StartupScript("setup", {
  content: "#!/bin/sh\napt-get update && apt-get install -y nginx\n",
});

const firewall = new lunanode.SecurityGroup("web", {
  region,
  ingress: [
    { protocol: "tcp", ports: 22, cidr: config.get("office") ?? "203.0.113.0/24", label: "SSH from the office" },
    { protocol: "tcp", ports: 80 },
    { protocol: "tcp", ports: 443 },
    { protocol: "icmp" },
  ],
});

// Reserved on its own, so that it stays when the VM is replaced.
const address = new lunanode.FloatingIp("web", { region });

const vm = new lunanode.Vm("web", {
  region,
  plan: "m.2",
  image: "Ubuntu 24.04",
  sshKeyIds: keys.map((key) => key.id),
  startupScriptIds: [setup.id],
  securityGroupIds: [firewall.id],
  floatingIp: address.ip,
});

const data = new lunanode.Volume("data", { region, sizeGb: 50 });
new lunanode.VolumeAttachment("data", { vmId: vm.id, volumeId: data.id });
new lunanode.VolumeSnapshot("first", { volumeId: data.id });

const zone = new lunanode.DnsZone("main", { name: domain });
const www = new lunanode.DnsRecord("www", { zone: zone.name, name: "www", type: "A", value: address.ip });
new lunanode.ReverseDns("www", { ip: address.ip, hostname: www.fqdn });

const mail = new lunanode.EmailDomain("main", { name: domain });
const info = new lunanode.Mailbox("info", { domain: mail.name, username: "info" });
new lunanode.EmailAlias("sales", { domain: mail.name, source: "sales", destination: info.address });

// An address elsewhere, which still works when this domain does not.
const ops = new lunanode.MonitorContact("ops", { type: "email", address: config.get("alerts") ?? "ops@example.net" });
new lunanode.MonitorCheck("ping", { type: "icmp", parameters: { target: address.ip }, contactIds: [ops.id] });

export const ip = address.ip;
export const password = vm.password;
