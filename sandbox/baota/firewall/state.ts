export interface PortRule {
  /** `9100`, or `4000-4010`. */
  port: string;
  protocol: string;
  /** `all`, an IP address or a CIDR range. */
  address: string;
  /** `accept` or `drop`. Under firewalld, a rule made in a shell can also `reject`. */
  strategy: string;
  /** Under firewalld, the set of addresses that a rule made in a shell has as its source. Its `address` is then `all`. */
  ipset?: string;
}

export interface FirewallState {
  on: boolean;
  /** What the firewall has, in its order. */
  rules: PortRule[];
  /** The panel's own table of the rules that it was asked for, whether or not ufw took them. */
  notes: (PortRule & { id: number; brief: string; addtime: string })[];
  /** The last list, which the panel gives again until one of its own writes or `clean_cache`. */
  cached?: object[] | undefined;
  sshPort: number;
  /** The zone that firewalld applies to the server's interfaces, if that is not `public`. */
  defaultZone?: string;
}

export const panelPort = (isBt: boolean): string => (isBt ? "8888" : "7800");

/** As the installer leaves it. */
export function initialFirewall(isBt: boolean): FirewallState {
  const ports = ["20", "21", "22", "80", "443", panelPort(isBt), "39000-40000"];
  const rules = ports.map((port) => ({ port, protocol: "tcp", address: "all", strategy: "accept" }));
  return { on: true, rules, notes: [], sshPort: 22 };
}
