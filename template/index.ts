// Each part does nothing until its settings are there. Keep the parts that you need, and delete the others.
// Check your keys with `npx pulumi-hostkit doctor --stack dev`, and then run `pulumi up`.
import * as pulumi from "@pulumi/pulumi";
import { baota, lunanode, pebblehost } from "pulumi-hostkit";

const config = new pulumi.Config();

// A site on Baota or aaPanel, which serves the folder ./site:
//   pulumi config set baota:baseUrl https://203.0.113.10:8888
//   pulumi config set --secret baota:apiKey
//   pulumi config set domain www.example.com
const domain = config.get("domain");
if (domain) {
  const site = new baota.Site("site", { domain });
  new baota.Deployment("site", { site: site.name, source: "./site", healthCheck: { path: "/" } });
}

// A DNS zone at LunaNode, with one record:
//   pulumi config set --secret lunanode:apiId
//   pulumi config set --secret lunanode:apiKey
//   pulumi config set zone example.com
//   pulumi config set address 203.0.113.10
const zoneName = config.get("zone");
if (zoneName) {
  const zone = new lunanode.DnsZone("main", { name: zoneName });
  new lunanode.DnsRecord("www", { zone: zone.name, name: "www", type: "A", value: config.require("address") });
}

// A game server at PebbleHost that restarts at 04:00 each night:
//   pulumi config set --secret pebblehost:token
//   pulumi config set server 1a2b3c4d
const server = config.get("server");
if (server) {
  new pebblehost.Schedule("nightly", { server, cron: "0 4 * * *", tasks: [{ power: "restart" }] });
}
