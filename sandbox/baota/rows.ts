// What the panel stores. Fields carry the panel's own column and parameter names where it has them.

export interface Site {
  id: number;
  name: string;
  path: string;
  /** `"1"` running, `"0"` stopped. */
  status: string;
  /** The remark, HTML-escaped. */
  ps: string;
  addtime: string;
  project_type: string;
  type_id: number;
  /** The web server behind nginx, where aaPanel has all three: `apache` or `openlitespeed`. */
  service_type?: string;
}

/** A site's nginx config. Actions find it by name and the row by id, so the two can disagree. */
export interface Vhost {
  name: string;
  serverNames: string[];
  /** Site path plus run path. The run path is stored nowhere else. */
  root: string;
  /** Such as `82`; `00` is static. */
  php: string;
  /** Rewrite rules, proxies and redirects are commented out, as after a stop. */
  includesDisabled: boolean;
  /** Baota's stop rule, which sends every URL to the stop page under `root`. */
  stopRule: boolean;
  /** What Baota restores on start. It is never cleared. */
  rememberedRunPath?: string;
  /** The proxy folder is still included, though the last proxy is gone. */
  keepsProxyInclude?: boolean;
  ssl: boolean;
  forceHttpsBlocks: number;
  /** It includes the answers to the CA. Baota writes that line for a new site, and aaPanel at its first order. */
  includesAnswers?: boolean;
}

export interface Domain {
  id: number;
  pid: number;
  name: string;
  port: number;
  addtime: string;
}

export interface Backup {
  id: number;
  pid: number;
  name: string;
  filename: string;
  size: number;
  addtime: string;
  ps: string;
}

export interface Certificate {
  siteName: string;
  key: string;
  /** The certificate chain. */
  csr: string;
}

export interface ReverseProxy {
  sitename: string;
  proxyname: string;
  proxydir: string;
  proxysite: string;
  todomain: string;
  type: number;
  cache: number;
  cachetime: number;
  advanced: number;
  subfilter: unknown[];
}

export interface Redirect {
  sitename: string;
  redirectname: string;
  domainorpath: string;
  redirectdomain: string[];
  redirectpath: string;
  tourl: string;
  redirecttype: string;
  holdpath: number;
  type: number;
}

export interface Database {
  id: number;
  pid: number;
  name: string;
  username: string;
  password: string;
  /** The hosts given at creation. Later changes show only in `mysql.access`. */
  accept: string;
  ps: string;
  addtime: string;
  /** What MySQL holds, which the panel's tables do not show. */
  mysql: { charset: string; access: string; userExists: boolean };
}

export interface FtpUser {
  id: number;
  pid: number;
  name: string;
  password: string;
  status: string;
  ps: string;
  path: string;
  addtime: string;
}

export interface CronJob {
  id: number;
  /** HTML-escaped. */
  name: string;
  /** Baota's display name, the only one that it lets change. */
  rname: string;
  type: string;
  where1: string;
  where_hour: number | string;
  where_minute: number | string;
  status: number;
  sType: string;
  sBody: string;
  echo: string;
  addtime: string;
  /** What cron was given: the five time fields, and the script after the panel's filter. */
  installed: { schedule: string; script: string; log: string };
}

export interface Task {
  id: number;
  name: string;
  type: string;
  shell: string;
  other: string;
  /** 0 waiting, -1 running, 1 ended, whether or not it worked. */
  status: number;
  addtime: number;
  exectime: number | null;
  endtime: number | null;
}
