import { generatePassword } from "../../../resources/shared/database";
import type { Sandbox } from "../../../sandbox";
import { ref } from "../../support/program";
import type { Table } from "../../support/row";

// These rows also run on real panels, where a known password would be an open door.
const password = `${generatePassword()} "é&/`;

const held =
  (kind: string, parentKey?: string) =>
  ({ panelica }: Sandbox) =>
    [...panelica.state[kind].values()]
      .filter(({ stock }) => !stock)
      .map((row) => ({ ...row, id: parentKey ? `${row[parentKey]}/${row.id}` : row.id }));
const ending = (text: string) => text.split(/[/_]/).at(-1);

const plan = { name: "tier", type: "panelica:Plan", args: { maxDomains: 5 } };
const owner = { name: "owner", type: "panelica:Account", args: { username: "owner", email: "owner@example.net" } };
const site = { name: "home", type: "panelica:Domain", args: { name: "home.example.com", account: ref("owner") } };
const needs = [owner, site];
const domain = ref("home", "name");

export const panelica: Table = {
  simulator: "panelica",
  dialectRuns: 7,
  rows: [
    {
      type: "panelica:Plan",
      create: {
        args: { name: "Basic", diskMb: 500, maxCronJobs: 0, ftpEnabled: false, memoryMb: 512 },
        holds: { slug: "basic", disk_quota_mb: 500, max_cron_jobs: 0, ftp_access_enabled: false, memory_limit_mb: 512 },
      },
      update: {
        args: { diskMb: -1, sshLevel: "Jailed", description: 'R&D "é"' },
        holds: { disk_quota_mb: -1, ssh_access_level: "jailed", description: 'R&D "é"', max_cron_jobs: 0 },
      },
      replace: { args: { name: "Basic Plus" }, holds: { slug: "basic-plus", ssh_access_level: "jailed" } },
      held: held("plans"),
    },
    {
      type: "panelica:Account",
      needs: [plan],
      create: {
        args: { username: "Zoe", email: "Zoe@Example.net" },
        holds: { username: "zoe", email: "zoe@example.net", role: "USER", status: "active", plan_id: null },
      },
      update: {
        args: { email: "zoe+1@example.net", fullName: "Zoë", password, plan: ref("tier", "name"), suspended: true },
        holds: { email: "zoe+1@example.net", full_name: "Zoë", password, status: "suspended" },
      },
      replace: { args: { username: "zoe2", allowDataLoss: true }, holds: { username: "zoe2", status: "suspended" } },
      drift: { suspended: false, fullName: "Other" },
      held: held("accounts"),
    },
    {
      type: "panelica:Domain",
      needs: [owner],
      create: {
        args: { name: "Shop.Example.com.", account: ref("owner", "username"), php: "8.2" },
        holds: { domain_name: "shop.example.com", php_version: "8.2", web_server: "nginx_apache" },
      },
      update: {
        args: { php: "PHP 8.4", webServer: "nginx_only" },
        holds: { php_version: "8.4", web_server: "nginx_only" },
      },
      replace: {
        args: { name: "store.example.com", allowDataLoss: true },
        holds: { domain_name: "store.example.com", php_version: "8.4" },
      },
      held: held("domains"),
    },
    {
      type: "panelica:Subdomain",
      needs,
      create: { args: { domain, name: "Blog" }, holds: { full_name: "blog.home.example.com", folder: "html" } },
      replace: {
        args: { path: "app/web/", php: "8.1", allowDataLoss: true },
        holds: { folder: "web", php_version: "8.1" },
      },
      held: (sandbox) =>
        held("subdomains", "domain_id")(sandbox).map((row) => ({ ...row, folder: ending(row.document_root) })),
    },
    {
      type: "panelica:DnsRecord",
      needs,
      create: {
        args: { zone: domain, name: "_mc._tcp", type: "SRV", value: "20 5 25565 MC.example.net.", ttl: 300 },
        holds: { name: "_mc._tcp", content: "5 25565 mc.example.net", priority: 20, ttl: 300 },
      },
      update: {
        args: { value: "5 25566 mc.example.net", ttl: 600 },
        holds: { content: "5 25566 mc.example.net", priority: 20, ttl: 600 },
      },
      replace: {
        args: { type: "TXT", value: 'say "a&b" <ok> é' },
        holds: { type: "TXT", content: 'say "a&b" <ok> é' },
      },
      drift: { value: "edited", ttl: 60 },
      held: held("records", "domain_id"),
    },
    {
      type: "panelica:Mailbox",
      needs,
      create: {
        args: { domain, username: "Info", quotaMb: 0 },
        holds: { email: "info@home.example.com", quota_mb: 0 },
      },
      update: { args: { password, quotaMb: 200 }, holds: { password, quota_mb: 200 } },
      replace: { args: { username: "help", allowDataLoss: true }, holds: { email: "help@home.example.com", password } },
      held: held("mailboxes", "domain_id"),
    },
    {
      type: "panelica:Forwarder",
      needs,
      create: {
        args: { domain: ref("home"), source: "Sales", destinations: ["Ann <Ann@example.net>"] },
        holds: { source_email: "sales@home.example.com", destination_emails: ["ann@example.net"] },
      },
      replace: {
        args: { destinations: ["bob@example.net", "ann@example.net"] },
        holds: { destination_emails: ["ann@example.net", "bob@example.net"] },
      },
      held: held("forwarders", "domain_id"),
    },
    {
      type: "panelica:FtpAccount",
      needs: [owner],
      create: {
        args: { account: ref("owner"), username: "designer", path: "drop/" },
        holds: { login: "designer", folder: "drop" },
      },
      update: { args: { password }, holds: { password } },
      replace: { args: { path: "/other", quotaMb: 50 }, holds: { folder: "other", quota_mb: 50, password } },
      drift: false,
      held: (sandbox) =>
        held(
          "ftpAccounts",
          "user_id",
        )(sandbox).map((row) => ({ ...row, login: ending(row.ftp_username), folder: ending(row.home_directory) })),
    },
    {
      type: "panelica:CronJob",
      needs,
      create: {
        args: { domain, cron: "30 4 * * MON-FRI", command: 'echo "a&b" > /dev/null\n', enabled: false },
        holds: { minute: "30", day_of_week: "1-5", command: 'echo "a&b" > /dev/null', enabled: false },
      },
      update: { args: { enabled: true }, holds: { enabled: true } },
      replace: {
        args: { cron: "@daily", timeoutSeconds: 60 },
        holds: { hour: "0", timeout_seconds: 60, enabled: true },
      },
      held: held("cronJobs", "domain_id"),
    },
    {
      type: "panelica:Redirect",
      needs,
      create: {
        args: { domain, path: "old", url: "https://example.org/new?a=1&b=2" },
        holds: { source_path: "/old", destination_url: "https://example.org/new?a=1&b=2", redirect_type: "301" },
      },
      replace: { args: { status: 302 }, holds: { source_path: "/old", redirect_type: "302" } },
      held: held("redirects", "domain_id"),
    },
    {
      type: "panelica:Database",
      needs,
      create: { args: { domain, name: "shop" }, holds: { name: "shop", login: "shop" } },
      update: { args: { password }, holds: { password } },
      replace: { args: { username: "clerk", allowDataLoss: true }, holds: { name: "shop", login: "clerk", password } },
      drift: false,
      unworkable: { databaseRoutes: ["absent"] },
      held: (sandbox) =>
        held("databaseUsers")(sandbox).map(({ domain_id, database_name, username, password }) => ({
          id: `${domain_id}/${database_name}`,
          name: ending(database_name),
          login: ending(username),
          password,
        })),
    },
    {
      type: "panelica:LetsEncrypt",
      needs,
      notLive: "its domain does not point at the server",
      create: { args: { domain }, holds: { orders: 1 } },
      reset({ panelica }) {
        for (const row of panelica.state.domains.values()) row.certifiedAt = row.orders = undefined;
      },
      held: (sandbox) =>
        held("domains")(sandbox)
          .filter(({ orders }) => orders)
          .map(({ id, orders }) => ({ id: `${id}/certificate`, orders })),
    },
    {
      type: "panelica:Dkim",
      needs,
      unworkable: { newerRoutes: ["absent"] },
      faultDialect: { dkimRecord: "staysBehind" },
      create: { args: { domain }, holds: { signs: true } },
      held: (sandbox) =>
        held("domains")(sandbox)
          .filter(({ dkimKey }) => dkimKey)
          .map(({ id }) => ({ id: `${id}/dkim`, signs: true })),
    },
  ],
};
