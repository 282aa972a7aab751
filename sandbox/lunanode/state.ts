export type VmStatus = "build" | "active" | "shutoff" | "shelved_offloaded" | "rescue" | "error";

export interface Vm {
  id: string;
  /** The decimal id that VMs had before UUIDs. */
  number: number;
  hostname: string;
  region: string;
  planId: string;
  imageId?: string;
  imageName?: string;
  fromIso?: boolean;
  bootVolumeId?: string;
  volumeVirtio?: boolean;
  affinityGroup?: string;
  status: VmStatus;
  /** Work in progress, during which other actions are refused. */
  task?: string;
  /** The task is not showing in the status yet. */
  taskHidden?: boolean;
  /** The floating IP is not showing in `vm/info` yet. */
  addressHidden?: boolean;
  networkId: string;
  /** The first is the primary one. */
  privateIps: string[];
  ipv6: string;
  groupIds: string[];
  /** Once it has booted, only the keys that still existed then. */
  keyIds: string[];
  scriptIds: string[];
  password?: string;
  /** How often its disk has been wiped by `vm/reimage`. */
  reimages: number;
  fairshare?: { chargeForCpu: boolean; noLend: boolean };
}

export interface Volume {
  id: string;
  uuid: string;
  name: string;
  region: string;
  sizeGb: number;
  status:
    | "creating"
    | "downloading"
    | "available"
    | "attaching"
    | "in-use"
    | "detaching"
    | "extending"
    | "deleting"
    | "error";
  vmId?: string;
  imageId?: string;
  snapshotId?: string;
  createdAt: number;
}

export interface Snapshot {
  id: string;
  name: string;
  region: string;
  volumeId: string;
  sizeGb: number;
  status: "creating" | "available";
}

export interface Image {
  id: string;
  name: string;
  region: string;
  status: "queued" | "saving" | "active" | "killed";
  format: "qcow2" | "iso";
  virtio: boolean;
  /** The URL, or the id of the VM, image or snapshot that it was made from. */
  source?: string;
  createdAt: number;
}

export interface SshKey {
  id: string;
  name: string;
  value: string;
}

export interface Script {
  id: string;
  name: string;
  content: string;
}

export interface Rule {
  id: string;
  direction: "ingress" | "egress";
  ipVersion: 4 | 6;
  protocol: "*" | "tcp" | "udp" | "icmp";
  portMin?: number;
  portMax?: number;
  /** With neither a CIDR nor a group, the rule covers anywhere. */
  remoteCidr?: string;
  remoteGroupId?: string;
  label?: string;
}

export interface Group {
  id: string;
  uuid: string;
  name: string;
  region: string;
  rules: Rule[];
  /** Put there by the vendor. */
  stock?: boolean;
}

export interface FloatingIp {
  id: string;
  ip: string;
  region: string;
  vmId?: string;
  reverse?: string;
}

export interface Network {
  id: string;
  name: string;
  region: string;
  /** A CIDR. */
  subnet: string;
  dns: string;
  stock?: boolean;
}

export interface Zone {
  id: string;
  /** In lower case, without the final dot. */
  name: string;
  ttl: number;
}

export interface DnsRecord {
  id: string;
  zoneId: string;
  /** The full name in lower case, without the final dot. */
  name: string;
  type: string;
  data: string;
  ttl: number;
  aux?: number;
  /** `policy`, `weight`, `monitor_id` and the policy's own parameters, as sent. */
  routing?: Record<string, string>;
  stock?: boolean;
}

export interface DynName {
  id: string;
  name: string;
  ip: string;
}

export interface Check {
  id: string;
  name: string;
  type: string;
  intervalSeconds: number;
  delay: number;
  params: Record<string, string>;
}

export interface Contact {
  id: string;
  type: string;
  /** The address, number or URL. */
  data: string;
}

export interface Alert {
  id: string;
  checkId: string;
  contactId: string;
}

export interface EmailDomain {
  id: string;
  name: string;
}

export interface Mailbox {
  id: string;
  domainId: string;
  /** The part before the `@`. */
  name: string;
  password: string;
}

export interface Alias {
  id: string;
  domainId: string;
  /** The part before the `@`, and empty for a catch-all. */
  name: string;
  target: string;
}

/** Each kind of record that an account can hold, keyed by id except where noted. */
const emptyTables = {
  vms: new Map<string, Vm>(),
  volumes: new Map<string, Volume>(),
  snapshots: new Map<string, Snapshot>(),
  /** The account's own. Stock images are in the catalog. */
  images: new Map<string, Image>(),
  keys: new Map<string, SshKey>(),
  scripts: new Map<string, Script>(),
  groups: new Map<string, Group>(),
  /** Keyed by address. */
  floatingIps: new Map<string, FloatingIp>(),
  /** Reverse names of the VMs' IPv6 addresses, keyed by VM id. */
  ipv6Reverse: new Map<string, string>(),
  networks: new Map<string, Network>(),
  zones: new Map<string, Zone>(),
  records: new Map<string, DnsRecord>(),
  dynNames: new Map<string, DynName>(),
  checks: new Map<string, Check>(),
  contacts: new Map<string, Contact>(),
  alerts: new Map<string, Alert>(),
  emailDomains: new Map<string, EmailDomain>(),
  mailboxes: new Map<string, Mailbox>(),
  aliases: new Map<string, Alias>(),
};

export type LunanodeState = { credit: number } & typeof emptyTables;

/** Gives the account each table that it lacks, as one does that was built before that kind of record existed. */
export function withAllTables(account: Partial<LunanodeState>): LunanodeState {
  const fresh = Object.fromEntries(Object.keys(emptyTables).map((kind) => [kind, new Map()]));
  return Object.assign(account, { ...emptyTables, credit: 0, ...fresh, ...account });
}
