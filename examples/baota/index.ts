import * as pulumi from "@pulumi/pulumi";
import { baota } from "pulumi-hostkit";

const config = new pulumi.Config();
const domain = config.get("domain") ?? "shop.example.com";

const site = new baota.Site("shop", { domain, aliases: [`www.${domain}`], php: "8.2" });
const database = new baota.Database("shop", { name: "shop" });

const deployment = new baota.Deployment("shop", {
  site: site.name,
  source: "./app",
  documentRoot: "public",
  shared: ["public/uploads"],
  files: { ".env": pulumi.interpolate`DATABASE_URL=${database.url}\n` },
  healthCheck: { path: "/", contains: "Shop" },
});

new baota.Redirect("old-catalogue", { site: site.name, path: "/catalogue", url: `https://${domain}/products` });

const uploads = pulumi.interpolate`${site.path}/shared/public/uploads`;
const designer = new baota.FtpUser("designer", { username: "designer", path: uploads }, { dependsOn: deployment });
new baota.CronJob("tidy", { cron: "30 3 * * *", command: pulumi.interpolate`find ${uploads} -name '*.tmp' -delete` });

// `pulumi config set certificate < fullchain.pem` and `pulumi config set --secret privateKey < privkey.pem`
const certificate = config.get("certificate");
if (certificate) {
  const privateKey = config.requireSecret("privateKey");
  new baota.Certificate("shop", { site: site.name, certificate, privateKey, forceHttps: true });
}

export const release = deployment.release;
export const ftpPassword = designer.password;
