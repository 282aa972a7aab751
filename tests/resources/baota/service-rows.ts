import type { Sandbox } from "../../../sandbox";
import { hostSite } from "../../support/baota";
import { selfSigned } from "../../support/certificates";
import { ref } from "../../support/program";
import type { Row } from "../../support/row";
import { isRenewal, securedSites } from "./edge-rows";

const siteId = ({ baota }: Sandbox, siteName: string) => baota.state.sites.find(({ name }) => name === siteName).id;
const [first, renewed] = [1, 2].map(() => selfSigned("DNS:*.example.com"));
const onApp = { site: ref("app", "name") };
const needs = [hostSite("app")];

export const siteRows: Row[] = [
  {
    type: "baota:Certificate",
    needs,
    create: {
      args: { ...onApp, certificate: first.cert.replaceAll("\n", "\r\n"), privateKey: first.key, forceHttps: false },
      holds: { chain: first.cert.trim(), forced: 0 },
    },
    update: {
      args: { certificate: renewed.cert, privateKey: renewed.key, forceHttps: true },
      holds: { chain: renewed.cert.trim(), forced: 1 },
    },
    held: (sandbox) => securedSites(sandbox, { byLetsEncrypt: false }),
  },
  {
    type: "baota:ReverseProxy",
    needs,
    create: {
      args: { ...onApp, url: "http://127.0.0.1:3000" },
      holds: { proxydir: "/", proxysite: "http://127.0.0.1:3000", todomain: "$host", type: 1 },
    },
    update: {
      args: { url: "http://127.0.0.1:4000", cacheMinutes: 5, enabled: false },
      holds: { proxysite: "http://127.0.0.1:4000", cache: 1, cachetime: 5, type: 0 },
    },
    replace: { args: { path: "api" }, holds: { proxydir: "/api", advanced: 1, type: 0 } },
    held: (sandbox) =>
      sandbox.baota.state.proxies.map((proxy) => ({
        ...proxy,
        id: `${siteId(sandbox, proxy.sitename)}/${proxy.proxyname}`,
      })),
  },
  {
    type: "baota:Redirect",
    needs,
    create: {
      args: { ...onApp, path: "/old", url: "https://example.org/new" },
      holds: { redirectpath: "/old", tourl: "https://example.org/new", redirecttype: "301" },
    },
    update: {
      args: { url: "https://example.org/newer/", status: 302, keepPath: true },
      holds: { redirecttype: "302", holdpath: 1 },
    },
    replace: {
      args: { path: undefined, domains: ["App.example.com"] },
      holds: { domainorpath: "domain", redirectdomain: ["app.example.com"] },
    },
    held: (sandbox) =>
      sandbox.baota.state.redirects.map((rule) => ({
        ...rule,
        id: `${siteId(sandbox, rule.sitename)}/${rule.redirectname}`,
      })),
  },
];

export const serverRows: Row[] = [
  {
    type: "baota:Database",
    create: {
      args: { name: "Shop" },
      holds: { name: "shop", username: "shop", charset: "utf8mb4", access: "127.0.0.1", userExists: true },
    },
    update: {
      args: { password: "p@ss#w0rd", allowFrom: "%", remark: "the shop" },
      holds: { password: "p@ss#w0rd", access: "%", ps: "the shop" },
    },
    replace: {
      args: { charset: "gbk", allowDataLoss: true },
      holds: { name: "shop", charset: "gbk", password: "p@ss#w0rd" },
    },
    drift: { password: "someone-else", allowFrom: "192.0.2.1, 192.0.2.2" },
    held: ({ baota }) => baota.state.databases.map(({ mysql, ...row }) => ({ ...row, ...mysql, id: String(row.id) })),
  },
  {
    type: "baota:FtpUser",
    create: {
      args: { username: "designer", path: "/www/wwwroot/drop/" },
      holds: { name: "designer", path: "/www/wwwroot/drop", status: "1" },
    },
    update: {
      args: { password: "s3cret!pw", enabled: false, remark: "away" },
      holds: { password: "s3cret!pw", status: "0", ps: "away" },
    },
    replace: { args: { path: "/www/wwwroot/other" }, holds: { path: "/www/wwwroot/other", status: "0" } },
    drift: { enabled: true },
    held: ({ baota }) => baota.state.ftpUsers.map((user) => ({ ...user, id: String(user.id) })),
  },
  {
    type: "baota:CronJob",
    create: {
      args: { cron: "*/5 * * * *", command: "php artisan schedule:run" },
      holds: { schedule: "*/5 * * * *", status: 1 },
    },
    update: {
      args: { name: "Backup & <db", cron: "30 4 * * MON", command: 'cd /www && echo "a" > b\r\n', enabled: false },
      holds: { type: "week", where1: "1", sBody: 'cd /www && echo "a" > b\n', status: 0 },
    },
    held: ({ baota }) =>
      baota.state.cronJobs
        .filter((job) => !isRenewal(job))
        .map(({ installed, ...job }) => ({ ...job, ...installed, id: String(job.id) })),
  },
];
