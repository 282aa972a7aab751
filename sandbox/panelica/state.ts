// Records keep the API's own field names. `password`, `stock` and those in camel case never go out.

export interface Row {
  id: string;
  /** Put there by the panel. */
  stock?: boolean;
}

export interface Account extends Row {
  username: string;
  email: string;
  password: string;
  full_name: string;
  role: string;
  status: string;
  plan_id: string | null;
}

/** Its limits are further keys, such as `max_domains`. */
export interface Plan extends Row {
  name: string;
  slug: string;
  description: string;
  [column: string]: string | number | boolean | undefined;
}

export interface PhpSettings {
  memory_limit: string;
  upload_max_filesize: string;
  post_max_size: string;
  max_execution_time: number;
}

export interface Domain extends Row {
  user_id: string;
  domain_name: string;
  status: string;
  php_version: string;
  php: PhpSettings;
  web_server: string;
  document_root: string;
  created_at: string;
  /** When its certificate is ready, on the sandbox's clock. */
  certifiedAt?: number;
  /** How many certificates were ordered for it. */
  orders?: number;
  /** Its name does not lead to the server, so an order comes to nothing. */
  pointsElsewhere?: boolean;
  dkimKey?: string;
}

export interface DomainChild extends Row {
  domain_id: string;
}

export interface DnsRecord extends DomainChild {
  type: string;
  name: string;
  content: string;
  ttl: number;
  priority?: number;
}

export interface Subdomain extends DomainChild {
  subdomain_name: string;
  full_name: string;
  document_root: string;
  php_version: string;
  ssl_enabled: boolean;
  status: string;
}

export interface Redirect extends DomainChild {
  source_path: string;
  destination_url: string;
  redirect_type: string;
}

export interface Mailbox extends DomainChild {
  email: string;
  password: string;
  quota_mb: number;
  used_quota_mb: number;
  status: string;
}

export interface Forwarder extends DomainChild {
  source_email: string;
  destination_emails: string[];
}

export interface FtpAccount extends Row {
  user_id: string;
  ftp_username: string;
  password: string;
  home_directory: string;
  quota_mb: number;
  used_mb: number;
  status: string;
}

export interface CronJob extends DomainChild {
  user_id: string;
  task_name: string;
  command: string;
  minute: string;
  hour: string;
  day_of_month: string;
  month: string;
  day_of_week: string;
  enabled: boolean;
  timeout_seconds: number;
  email_on_error: boolean;
  email_recipient: string;
}

/** The API never shows one by itself: only as the `database_name` of its users. */
export interface Database extends DomainChild {
  database_name: string;
}

export interface DatabaseUser extends DomainChild {
  user_id: string;
  username: string;
  password: string;
  database_name: string;
  role: string;
  is_primary: boolean;
}

/** Each map is keyed by id. */
export interface PanelicaState {
  accounts: Map<string, Account>;
  plans: Map<string, Plan>;
  domains: Map<string, Domain>;
  records: Map<string, DnsRecord>;
  subdomains: Map<string, Subdomain>;
  redirects: Map<string, Redirect>;
  mailboxes: Map<string, Mailbox>;
  forwarders: Map<string, Forwarder>;
  ftpAccounts: Map<string, FtpAccount>;
  cronJobs: Map<string, CronJob>;
  databases: Map<string, Database>;
  databaseUsers: Map<string, DatabaseUser>;
  /** The fields of these two are not on record. */
  mailingLists: Map<string, Row & Record<string, unknown>>;
  sshUsers: Map<string, Row & Record<string, unknown>>;
  wordpressSites: Map<string, Row & { user_id: string; site_url: string }>;
}
