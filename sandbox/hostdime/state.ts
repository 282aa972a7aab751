export interface Machine {
  kind: "server" | "vps";
  cuid: string;
  name: string;
  status: string;
  /** No reply shows it. */
  poweredOn: boolean;
  restarts: number;
  /** The first is the main one. An unset PTR is `null`. */
  addresses: { ip: string; ptr: string | null }[];
}

export interface HostdimeState {
  /** Private keys by public key. */
  keys: Map<string, string>;
  /** Keyed by `cuid`. */
  machines: Map<string, Machine>;
  /** The address that each name resolves to, for the dialect that checks before it sets a PTR. */
  forwardRecords: Map<string, string>;
}

export function stockMachine(kind: Machine["kind"], cuid: string, name: string, ips: string[]): Machine {
  return {
    kind,
    cuid,
    name,
    status: "active",
    poweredOn: true,
    restarts: 0,
    addresses: ips.map((ip) => ({ ip, ptr: null })),
  };
}
