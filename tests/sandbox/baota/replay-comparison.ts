const words = (text: string) => new Set(text.trim().split(/\s+/));

/** Recorded fields that serve only the panel's web UI. The simulator may leave them out. */
const UI_ONLY = words(`
  memAvailable memShared memNewTotalList memNewRealUsedList memNewRealUsed memNewTotal cpu_times simple_system installed
  iostat docker_run st_atime st_ctime st_gid st_uid st_nlink st_ino st_mode st_dev st_type history store durl cmp fav rmk
  top sn dir_history search_history tamper_data is_max bt_sync auto_list where quota net waf net_flow_type net_flow_info
  site_ssl attack sync_git oid email auth_type tls_versions push https_mode cron_id local localexist backup_status
  save_local notice notice_channel split_type split_value keyword post_param flock time_set backup_mode db_backup_path
  time_type special_time log_cut_path user_agent table_list second stop_site params type_zh cycle sort type_name end_time
  conn_config`);
/** The same, for names that matter elsewhere. */
const UI_ONLY_IN =
  /^(GetSSL.*body\.(index|cert_data\.(id|ps))|(get_crond_find|GetCrontab).*\.(db_type|type_id|version|result|user))$/;

/** Fields that depend on the machine or the moment. Only their type is compared. */
const VOLATILE = words(`
  memTotal memFree memBuffers memCached memRealUsed time st_mtime mtime mt sz historys addtime timestamp echo siteId pid
  notAfter notBefore endtime max_seconds_from_reply_to_new_content`);
const VOLATILE_IN = /^(.*responses\.200 r\d|upload_files_exists: body\.2\.size|getData backup: .*size)$/;

const PLACEHOLDERS: Record<string, (value: unknown) => boolean> = {
  "<dict>": (value) => typeof value === "object",
  "<list>": Array.isArray,
  "<int>": Number.isInteger,
  "<str>": (value) => typeof value === "string",
  "<HTML page of the web UI>": (value) => /^<!doctype html>/.test(String(value)),
  "<JSON string holding a Python traceback>": (value) => /^Traceback/.test(String(value)),
};

/** Blanks times, process ids, checksums and the caller's address in text, and keeps of a pager only its total. */
function steady(text: string) {
  return text
    .replace(/\d{4}\/\d\d\/\d\d \S+ \[emerg\] \d+#\d+|\d{8}_\d{6}|(?<=CRC |should be )\w{8}|(?<=\[127\.0\.0\.)\d/g, "…")
    .replace(/^<div>.*(<span class='Pcount'>)/, "$1");
}

/** Every way in which `actual` departs from `recorded`, extra fields included. */
export function differences(recorded: unknown, actual: unknown, path: string): string[] {
  const key = path.split(/\.|: /).at(-1)!;
  const verdict = (isSame: boolean) =>
    isSame ? [] : [`${path}: recorded ${JSON.stringify(recorded)}, got ${JSON.stringify(actual)}`];
  if (actual === undefined && (UI_ONLY.has(key) || UI_ONLY_IN.test(path))) return [];
  if (VOLATILE.has(key) || VOLATILE_IN.test(path)) return verdict(typeof actual === typeof recorded);
  if (typeof recorded === "string") {
    return verdict(
      PLACEHOLDERS[recorded]?.(actual) ?? (typeof actual === "string" && steady(actual) === steady(recorded)),
    );
  }
  if (!recorded || !actual || typeof recorded !== "object" || typeof actual !== "object")
    return verdict(actual === recorded);
  if (Array.isArray(recorded) !== Array.isArray(actual)) return verdict(false);
  const keys = new Set([...Object.keys(recorded), ...Object.keys(actual)]);
  return [...keys].flatMap((name) =>
    differences(Reflect.get(recorded, name), Reflect.get(actual, name), `${path}.${name}`),
  );
}
