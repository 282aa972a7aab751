import type { DialectOf } from "../../core/vendor";
import { cloudflareBlocks } from "../cloudflare";

export const pebblehostDialects = {
  /**
   * Upstream has none of the vendor's own routes, and implies its side of `runFields`, `executeStatus`,
   * `powerState`, `listFilter`, `backupTasks` and `missingFileStatus`.
   */
  panel: ["pebblehost", "pterodactyl"],
  /** Plays Pterodactyl's fork Pelican, whatever `panel` is. It implies all of that, and `createThrottle`. */
  pelican: [false, true],
  /** A translated panel has other words for "no access", but not for "no such server". */
  language: ["english", "translated"],
  backupTasks: ["refused", "accepted"],
  /** Of an empty body by `files/write`. What `asPanel` means for each panel is in flavours.ts. */
  emptyWrite: ["asPanel", "accepted", "refused"],
  /** When racing, overlapping creates overrun the database limit, and all but one fail to make the same account. */
  concurrentCreates: ["asPanel", "orderly", "racing"],
  resourcesCacheSeconds: ["asPanel", 0, 20],
  /** Requests a minute for each account. */
  requestLimit: ["asPanel", "none", 720, 256],
  /** PebbleHost documents no `directory` for an upload. Where it is ignored, files land in the root. */
  uploadDirectory: ["honoured", "ignored"],
  /** Whether the node treats server.properties as Wings does. PebbleHost's node is its own. */
  nodeRewritesProperties: [true, false],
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
