// This type has its own file, so that users' compilers need not load zod for it.
export interface SecurityRule {
  /** What traffic it covers. */
  protocol: "tcp" | "udp" | "icmp" | "any";
  /** For TCP and UDP: a port, or a range such as `"8000-8100"`. By default, all. */
  ports?: number | string;
  /** The other end: an address, or a range such as `203.0.113.0/24`. By default, anywhere. */
  cidr?: string;
  /** The other end, instead of `cidr`: the VMs of a group in the same region. `"self"` is this group. */
  groupId?: string;
  /** Without `cidr`, a rule covers IPv4 and IPv6, unless this picks one. */
  ipVersion?: 4 | 6;
  /** A note in the panel. It is set when the rule is added, and changing it alone is no change. */
  label?: string;
}
