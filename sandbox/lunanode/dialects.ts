import type { DialectOf } from "../core/vendor";

export const lunanodeDialects = {
  /** `usual` gives each list the form on record for it. */
  collections: ["usual", "arrays", "objects", "numbered"],
  emptyCollection: ["array", "object", "blank", "absent"],
  recordListKey: ["records", "zone_records"],
  scalars: ["strings", "numbers"],
  unsetValue: ["blank", "null", "absent"],
  extraKeys: [false, true],
  /** Covers zones, rules, networks, snapshots, dynamic names, checks, contacts and record updates. */
  createReturnsId: [false, true],
  text: ["escaped", "raw"],
  scriptLineEnds: ["kept", "crlf"],
  scriptTrailingSpace: ["kept", "trimmed"],
  errorWording: ["usual", "reworded"],
  errorReply: ["json200", "json400", "html"],
  repeatedNonce: ["accepted", "refused"],
  allowedSkewSeconds: [300, 30],
  rawNonAscii: ["refused", "accepted"],
  vmDeleteReleasesIp: [true, false],
  /** A deleted VM or volume stays in its list for a while. */
  deletedLingers: [false, true],
  otherStatusWords: ["upper", "lower", "unfamiliar"],
  /** The old status still shows just after an action. */
  staleStatus: [false, true],
  planChanges: ["afterResize", "atOnce"],
  resizeTakesPlanName: [false, true],
  vmGroupsShownAs: ["name", "id"],
  attachedVmShownAs: ["uuid", "number", "name"],
  portRange: ["short", "pair", "colon"],
  anywhere: ["star", "cidr"],
  remoteGroupShownAs: ["name", "id", "uuid"],
  protocolCase: ["lower", "upper"],
  recordNames: ["absolute", "dotless", "relative", "relativeBlankApex"],
  recordTargets: ["asSent", "dotted", "dotless"],
  txtData: ["asSent", "quoted"],
  recordUpdate: ["keepsId", "changesId"],
  routingReadsBack: [true, false],
  /** The typed client that reads the record list has no such field. */
  weightReadsBack: [true, false],
  /** What `regiongroup` and `continent` say when they are not set. */
  unsetRouting: ["blank", "auto"],
  /** Whether plans say which regions offer them. */
  planRegions: ["listed", "absent"],
  /** Whether `vm/info` has `security_group_ids`. */
  vmGroupIds: ["listed", "absent"],
  /** The field of a floating IP that holds the reverse name which was set. */
  reverseNameIn: ["reverse", "hostname"],
  newZoneHasNs: [true, false],
  duplicateRecord: ["accepted", "refused"],
  extendAttachedVolume: ["refused", "accepted"],
  /** Starting a running VM, or stopping a stopped one. */
  redundantPower: ["refused", "accepted"],
  regions: ["all", "torontoOnly"],
  setReverseDns: ["works", "retired"],
  defaultReverseDomain: ["rdns.lunanode.com.", "lunanode-rdns.com"],
  /** The one name under which a contact for text messages is taken and listed. */
  smsContactType: ["sms", "sms_twilio"],
  duplicateContact: ["accepted", "refused"],
  /** How an alert names its contact. */
  alertContact: ["id", "typeAndData"],
  /** The wrapper of the lists of alerts and snapshots, and a snapshot's fields. None is on record. */
  unrecordedNames: ["likely", "other"],
  snapshotStatus: ["asVolumeInfo", "asVolumeList", "absent"],
  /** The keys of the items of an e-mail list. */
  emailKeys: ["namesAndIds", "positions"],
  emailNames: ["addresses", "localParts"],
  /** How many destinations one alias source may have. */
  aliasTargets: ["several", "one"],
} as const;

export type LunanodeDialect = DialectOf<typeof lunanodeDialects>;
