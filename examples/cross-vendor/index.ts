import * as pulumi from "@pulumi/pulumi";
import { baota, lunanode, pebblehost } from "pulumi-hostkit";

const config = new pulumi.Config();
const domain = config.get("domain") ?? "example.com";
const server = config.get("server") ?? "1a2b3c4d";

// The game server gets a port for its web map, and a database that the site reads too.
const map = new pebblehost.Allocation("map", { server, notes: "Web map" });
const stats = new pebblehost.Database("stats", { server, name: "stats" });

const site = new baota.Site("home", { domain });
const deployment = new baota.Deployment("home", {
  site: site.name,
  source: "./site",
  documentRoot: "public",
  files: { ".env": pulumi.interpolate`DATABASE_URL=${stats.url}\n` },
  healthCheck: { contains: "Our server" },
});
new baota.ReverseProxy("map", { site: site.name, path: "/map", url: pulumi.interpolate`http://${map.ip}:${map.port}` });

// The domain points at the panel only once the site is there.
const zone = new lunanode.DnsZone("main", { name: domain });
const panelIp = config.get("panelIp") ?? "203.0.113.5";
new lunanode.DnsRecord("apex", { zone: zone.name, name: "@", type: "A", value: panelIp }, { dependsOn: deployment });
const play = new lunanode.DnsRecord("play", { zone: zone.name, name: "play", type: "A", value: map.ip });

export const playAt = play.fqdn;
