import type { DialectOf } from "../../core/vendor";
import { cloudflareBlocks } from "../cloudflare";

export const pebblehostDialects = {
  /** Upstream has none of the vendor's own routes, and implies its side of `runFields`, `executeStatus`, `powerState` and `listFilter`. */
  panel: ["pebblehost", "pterodactyl"],
  /** `is_processing`, `last_run_at` and `next_run_at` in schedules. */
  runFields: [false, true],
  onlyWhenOnline: ["honoured", "ignored"],
  cronTimeZone: ["server", "utc"],
  /** The lower caps are 5 schedules, 5 tasks each, and a run every 5 minutes. */
  caps: ["usual", "lower400", "lower422"],
  createThrottle: ["none", "withRetryAfter", "withoutRetryAfter"],
  executeStatus: [204, 202],
  databasePrefix: ["s", "customer_"],
  databasePassword: ["relationship", "attribute", "neverInList"],
  duplicateDatabaseStatus: [400, 422],
  impliedPermissions: ["connect", "connectAndLogs"],
  unregisteredSubuser: ["created", "refused"],
  powerState: ["state", "current_state"],
  subdomain: ["label", "hostName"],
  listFilter: ["filters", "filter"],
  missingFileStatus: [404, 400, 500, 502],
  cloudflare: ["passes", ...cloudflareBlocks],
} as const;

export type PebblehostDialect = DialectOf<typeof pebblehostDialects>;
