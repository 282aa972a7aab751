import { where } from "../core/records";
import { bind, checkChoice, type Shape } from "./binding";
import { add, type Call, sameText, scoped } from "./call";
import { lister, reader } from "./common";
import { conflict, created, fail, find, one } from "./replies";
import type { Plan } from "./state";

// Only the defaults of max_cron_jobs and of the flags other than SSH have been measured.
const BASIC = {
  disk_quota_mb: 10_240,
  monthly_bandwidth_mb: 102_400,
  max_domains: 10,
  max_subdomains: 10,
  max_email_accounts: 10,
  max_databases: 10,
  max_ftp_accounts: 10,
  max_cron_jobs: 3,
  ssh_access_enabled: false,
  ftp_access_enabled: true,
  mysql_access_enabled: true,
  cron_jobs_enabled: true,
  ssl_enabled: true,
  backup_enabled: true,
};

/** Only a PATCH sets these. */
const ADVANCED = {
  cpu_limit_percent: 100,
  memory_limit_mb: 1024,
  process_limit: 100,
  io_read_bps: 0,
  io_write_bps: 0,
  iops_limit: 0,
  network_bps_limit: 0,
  inode_quota: -1,
  max_containers: 0,
  max_git_repositories: 5,
  php_memory_limit_mb: 256,
  php_max_execution_time: 30,
  php_max_input_time: 60,
  php_max_children: 5,
  php_upload_max_filesize_mb: 64,
  php_post_max_size_mb: 64,
  quota_mode: "strict",
  oversell_ratio: 1.5,
  ssh_access_level: "none",
  modsecurity_enabled: true,
  git_enabled: false,
};

function shapeOf(defaults: object): Shape {
  const types = Object.entries(defaults).map(([key, value]) => [
    key,
    Number.isInteger(value) ? "integer" : typeof value,
  ]);
  return Object.fromEntries(types) as Shape;
}

function checkUnique(call: Call, name: string, slug: string, self?: Plan): void {
  const twins = where(call.state.plans, (plan) => plan !== self && (sameText(plan.name, name) || plan.slug === slug));
  if (twins.length > 0) conflict(call, "a plan with this name or slug already exists");
}

export const planRoutes = scoped("plans", {
  "GET /v1/plans": lister((state) => state.plans),
  "GET /v1/plans/{id}": reader((state) => state.plans, "Plan"),
  "POST /v1/plans": (call) => {
    const sent = bind(call, ["name", "slug"], shapeOf({ description: "", ...BASIC }));
    checkUnique(call, sent.name, sent.slug);
    // The panel takes 0 and false for omissions, puts its defaults there, and reports success.
    const kept = Object.fromEntries(Object.entries(sent).filter(([, value]) => value));
    return created(call, add(call.state.plans, { description: "", ...BASIC, ...ADVANCED, ...kept }), true);
  },
  "PATCH /v1/plans/{id}": (call) => {
    const plan = find(call, call.state.plans, "Plan");
    const sent = bind(call, [], shapeOf({ name: "", slug: "", description: "", ...BASIC, ...ADVANCED }));
    const wanted = { ...plan, ...sent };
    checkChoice(call, "quota_mode", String(wanted.quota_mode), ["strict", "monitor", "oversell"]);
    checkChoice(call, "ssh_access_level", String(wanted.ssh_access_level), ["none", "jailed", "full"]);
    checkUnique(call, wanted.name, wanted.slug, plan);
    return one(call, Object.assign(plan, sent));
  },
  "DELETE /v1/plans/{id}": (call) => {
    const { id } = find(call, call.state.plans, "Plan");
    if (where(call.state.accounts, (account) => account.plan_id === id).length > 0) {
      fail(call, call.dialect.conflictStatus, "Plan is in use", "plan.inUse");
    }
    call.state.plans.delete(id);
  },
});
