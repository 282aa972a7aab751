import { ref } from "../../support/program";
import { stepsOf } from "../../support/steps";

const domain = "example.com";
export const plan = stepsOf("panelica:Plan");
export const account = stepsOf("panelica:Account", { username: "shop", email: "shop@example.net" });
export const site = stepsOf("panelica:Domain", { name: domain, account: ref("shop") });
export const subdomain = stepsOf("panelica:Subdomain", { domain, name: "blog" });
export const record = stepsOf("panelica:DnsRecord", { zone: domain, name: "api", type: "A", value: "203.0.113.1" });
export const mailbox = stepsOf("panelica:Mailbox", { domain, username: "info" });
export const forwarder = stepsOf("panelica:Forwarder", { domain, source: "sales", destinations: ["a@example.net"] });
export const ftp = stepsOf("panelica:FtpAccount", { account: "shop", username: "designer" });
export const cronJob = stepsOf("panelica:CronJob", { domain, cron: "@daily", command: "true" });
export const redirect = stepsOf("panelica:Redirect", { domain, path: "/old", url: "https://example.org/" });
export const database = stepsOf("panelica:Database", { domain, name: "wp" });

export const base = [account("shop"), site("site")];
