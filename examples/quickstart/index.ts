import * as pulumi from "@pulumi/pulumi";
import { baota, lunanode, pebblehost } from "pulumi-hostkit";

const config = new pulumi.Config();

const vm = new lunanode.Vm("web", { region: "toronto", plan: config.get("plan") ?? "m.2", image: "Ubuntu 24.04" });
const data = new lunanode.Volume("data", { region: "toronto", sizeGb: 50 });
new lunanode.VolumeAttachment("data", { vmId: vm.id, volumeId: data.id });

const zone = new lunanode.DnsZone("main", { name: "example.com" });
const www = new lunanode.DnsRecord("www", { zone: zone.name, name: "www", type: "A", value: vm.ipv4, ttl: 300 });

const site = new baota.Site("shop", { domain: "shop.example.com" });
const shop = new baota.Deployment("shop", {
  site: site.name,
  source: "./site",
  shared: ["uploads"],
  healthCheck: { path: "/", contains: "Shop" },
});

new pebblehost.Schedule("nightly", {
  server: "1a2b3c4d",
  cron: "0 4 * * *",
  tasks: [{ command: "say Restarting in a minute" }, { power: "restart", delaySeconds: 60 }],
});
const plugins = new pebblehost.Database("plugins", { server: "1a2b3c4d", name: "plugins" });
new pebblehost.multicraft.Schedule("backup", { server: 123456, command: "Create Backup", every: "6h" });

export const release = shop.release;
export const address = vm.ipv4;
export const hostName = www.fqdn;
export const password = vm.password;
export const databaseUrl = plugins.url;
