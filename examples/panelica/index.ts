import * as pulumi from "@pulumi/pulumi";
import { panelica } from "pulumi-hostkit";

const name = new pulumi.Config().get("domain") ?? "example.com";

const plan = new panelica.Plan("starter", { diskMb: 5000, maxDomains: 2, maxMailboxes: 5, sshEnabled: false });
const account = new panelica.Account("shop", { username: "shop", email: "owner@example.net", plan: plan.id });
const site = new panelica.Domain("shop", { name, account: account.id, php: "8.3" });

// Passing the output makes each of these come after the domain, and go before it.
const domain = site.name;
new panelica.Subdomain("blog", { domain, name: "blog" });
new panelica.DnsRecord("status", { zone: domain, name: "status", type: "CNAME", value: "status.example.net" });
new panelica.Redirect("help", { domain, path: "/help", url: "https://help.example.net/" });
new panelica.CronJob("queue", { domain, cron: "*/5 * * * *", command: `php ~/${name}/artisan schedule:run` });
new panelica.LetsEncrypt("shop", { domain });

new panelica.Dkim("shop", { domain });
const inbox = new panelica.Mailbox("info", { domain, username: "info", quotaMb: 500 });
new panelica.Forwarder("sales", { domain, source: "sales", destinations: [inbox.address] });

const database = new panelica.Database("shop", { domain, name: "shop" });
const designer = new panelica.FtpAccount("designer", { account: account.id, username: "designer", path: domain });

export const databaseUrl = database.url;
export const mailPassword = inbox.password;
export const ftpLogin = { username: designer.username, password: designer.password };
