// A plan's limits as arguments, and the panel's column for each.
import { z } from "zod";
import { inPlace, oneOf } from "../../../provider/declaration";

// The panel stores any number unchecked, so the ranges are checked here.
const count = inPlace(z.int().min(-1, "must be 0 or more, or -1 for no limit").optional());
const rate = inPlace(z.int().min(0, "must be positive, or 0 for no limit").optional(), { vendorDefault: 0 });
const size = inPlace(z.int().positive().optional());
const feature = inPlace(z.boolean().optional());

export const limits = {
  /** Disk space. -1 is no limit. */
  diskMb: count,
  /** Traffic in a month. -1 is no limit. */
  monthlyBandwidthMb: count,
  /** Domains in an account. -1 is no limit. */
  maxDomains: count,
  /** Subdomains in an account. -1 is no limit. */
  maxSubdomains: count,
  /** Mailboxes in an account. -1 is no limit. */
  maxMailboxes: count,
  /** Databases in an account. -1 is no limit. */
  maxDatabases: count,
  /** FTP accounts in an account. -1 is no limit. */
  maxFtpAccounts: count,
  /** Cron jobs in an account. 0 is none, and -1 no limit. */
  maxCronJobs: count,
  /** Containers in an account. 0 is none, and -1 no limit. */
  maxContainers: count,
  /** Git repositories in an account. -1 is no limit. */
  maxGitRepositories: count,
  /** Files and folders in an account. -1 is no limit. */
  maxInodes: count,
  /** Processes that an account may run at once. */
  maxProcesses: size,
  /** Processor time. 100 is one core. */
  cpuPercent: size,
  /** Memory for all of an account's processes. */
  memoryMb: size,
  /** Reading from disk. 0 is no limit. */
  readBytesPerSecond: rate,
  /** Writing to disk. 0 is no limit. */
  writeBytesPerSecond: rate,
  /** Disk operations in a second. 0 is no limit. */
  iops: rate,
  /** Network traffic. 0 is no limit. */
  networkBytesPerSecond: rate,
  /** PHP's `memory_limit`. */
  phpMemoryMb: size,
  /** PHP's `max_execution_time`. */
  phpExecutionSeconds: size,
  /** PHP's `max_input_time`. */
  phpInputSeconds: size,
  /** PHP-FPM's `pm.max_children`. */
  phpMaxChildren: size,
  /** PHP's `upload_max_filesize`. */
  phpUploadMb: size,
  /** PHP's `post_max_size`. */
  phpPostMb: size,
  /** How the panel enforces the quotas. */
  quotaMode: inPlace(oneOf("strict", "monitor", "oversell").optional()),
  /** The factor for the quota mode `oversell`. */
  oversellRatio: inPlace(z.number().positive().optional()),
  /** The kind of shell that `sshEnabled` gives. */
  sshLevel: inPlace(oneOf("none", "jailed", "full").optional()),
  /** Whether accounts may use SSH. */
  sshEnabled: feature,
  /** Whether accounts may use FTP. */
  ftpEnabled: feature,
  /** Whether accounts may use MySQL. */
  databasesEnabled: feature,
  /** Whether accounts may have cron jobs. */
  cronJobsEnabled: feature,
  /** Whether accounts may have certificates. */
  sslEnabled: feature,
  /** Whether accounts may have backups. */
  backupsEnabled: feature,
  /** Whether accounts may use Git. */
  gitEnabled: feature,
  /** Whether ModSecurity filters requests. */
  modSecurityEnabled: feature,
};

type Limit = keyof typeof limits;

/** A create takes these, but puts its default in place of a `0` or a `false`. */
export const BASIC_COLUMNS = {
  diskMb: "disk_quota_mb",
  monthlyBandwidthMb: "monthly_bandwidth_mb",
  maxDomains: "max_domains",
  maxSubdomains: "max_subdomains",
  maxMailboxes: "max_email_accounts",
  maxDatabases: "max_databases",
  maxFtpAccounts: "max_ftp_accounts",
  maxCronJobs: "max_cron_jobs",
  sshEnabled: "ssh_access_enabled",
  ftpEnabled: "ftp_access_enabled",
  databasesEnabled: "mysql_access_enabled",
  cronJobsEnabled: "cron_jobs_enabled",
  sslEnabled: "ssl_enabled",
  backupsEnabled: "backup_enabled",
};

export const COLUMNS: Record<Limit, string> = {
  ...BASIC_COLUMNS,
  maxContainers: "max_containers",
  maxGitRepositories: "max_git_repositories",
  maxInodes: "inode_quota",
  maxProcesses: "process_limit",
  cpuPercent: "cpu_limit_percent",
  memoryMb: "memory_limit_mb",
  readBytesPerSecond: "io_read_bps",
  writeBytesPerSecond: "io_write_bps",
  iops: "iops_limit",
  networkBytesPerSecond: "network_bps_limit",
  phpMemoryMb: "php_memory_limit_mb",
  phpExecutionSeconds: "php_max_execution_time",
  phpInputSeconds: "php_max_input_time",
  phpMaxChildren: "php_max_children",
  phpUploadMb: "php_upload_max_filesize_mb",
  phpPostMb: "php_post_max_size_mb",
  quotaMode: "quota_mode",
  oversellRatio: "oversell_ratio",
  sshLevel: "ssh_access_level",
  gitEnabled: "git_enabled",
  modSecurityEnabled: "modsecurity_enabled",
};
