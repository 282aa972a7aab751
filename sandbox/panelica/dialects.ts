import type { DialectOf } from "../core/vendor";

export const panelicaDialects = {
  createStatus: [201, 200],
  /** Of a success that has no `data`. */
  noDataStatus: [200, 204],
  envelope: ["wrapped", "bare"],
  emptyList: ["array", "null", "absent"],
  /** A list that is cut short holds `listCap` rows, and its `total` tells. */
  lists: ["complete", "cutShort"],
  listOrder: ["oldestFirst", "newestFirst"],
  /** Accounts, plans and domains always give their id. */
  createReply: ["object", "idOnly", "noId"],
  errorForm: ["sentence", "key", "object"],
  /** Of a duplicate, or a plan in use. */
  conflictStatus: [400, 409, 500],
  missingStatus: [404, 400, 403, 500],
  listOfMissingParent: ["notFound", "empty"],
  repeatedSignature: ["accepted", "refused"],
  unknownKeys: ["ignored", "refused"],
  rateLimitAdvice: ["bodyAndHeaders", "body", "resetHeader", "none"],
  subdomainKey: ["subdomain_name", "name"],
  ftpDirectoryKey: ["home_directory", "directory"],
  paths: ["absolute", "echoed"],
  /** Of databases, their users, and FTP accounts. */
  names: ["asSent", "prefixed"],
  forwarderSource: ["fullAddress", "localPart"],
  redirectType: ["string", "number"],
  /** `canonical` is fully qualified, with final dots, quoted TXT and lower case. */
  dnsReadBack: ["asSent", "canonical"],
  srvPriority: ["apart", "inContent"],
  duplicateRecord: ["refused", "accepted"],
  /** An omitted `ttl` or `quota_mb`. */
  omittedNumber: ["panelDefault", "zero"],
  /** Keys left out of a PATCH, except on plans and accounts. */
  omittedPatchKey: ["kept", "reset"],
  suspendTwice: ["accepted", "refused"],
  /** `changed` lower-cases e-mail addresses and roles, and upper-cases statuses. */
  letterCase: ["kept", "changed"],
  /** `enabled: false` on a new cron job. */
  disabledOnCreate: ["dropped", "honoured"],
  /** Older panels cannot create or delete a database. */
  databaseRoutes: ["present", "absent"],
  /** The lists of mailing lists, SSH users and WordPress sites, and the reading of DKIM. */
  newerRoutes: ["present", "absent"],
  /** The `_domainkey` record that enabling DKIM adds. */
  dkimRecord: ["followsSigning", "staysBehind", "none"],
} as const;

export type PanelicaDialect = DialectOf<typeof panelicaDialects>;
