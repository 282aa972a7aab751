export interface Address {
  ip: string;
  rdns: string | null;
}

export interface Reload {
  id: number;
  systemId: number;
  hostname: string;
  ip: string;
  password: string;
  raid?: string;
  /** On the clock, in Unix milliseconds. */
  endsAt: number;
  cancelled: boolean;
}

export interface DedicatedServer {
  id: number;
  owner: string;
  name: string;
  nickname: string;
  notes: string;
  monitoring: boolean;
  privateVlan: boolean;
  suspended: boolean;
  /** The first is the primary one. */
  addresses: Address[];
  /** Every install that was ever started: each wiped the disks. */
  reloads: Reload[];
}

export interface DedicatedState {
  /** API keys by e-mail address. */
  keys: Map<string, string>;
  /** Keyed by id, whoever owns them. */
  servers: Map<number, DedicatedServer>;
  /** The names of the installable systems, by id. */
  systems: Map<number, string>;
}
