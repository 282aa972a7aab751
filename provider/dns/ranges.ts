// Address ranges. ipaddr.js would save little here: it accepts `010.1` as an address, so these checks would stay.
import { ipAddress, ipv6Address } from "./names";

function groupsOf(ip: string): number[] {
  if (!ip.includes(":")) return ip.split(".").map(Number);
  const [head = [], tail = []] = ip.split("::").map((part) => part.split(":").filter(Boolean));
  const skipped = Array<string>(8 - head.length - tail.length).fill("0");
  return [...head, ...skipped, ...tail].map((group) => parseInt(group, 16));
}

/** An address or a CIDR range, as its first address and its prefix length. Throws, with the reason, on a bad one. */
export function cidrRange(typed: string): string {
  const [address = "", ...rest] = typed.trim().split("/");
  const ip = ipAddress(address);
  const [width, groupBits] = ip.includes(":") ? [128, 16] : [32, 8];
  const prefix = rest.length === 0 ? String(width) : rest.join("/");
  const bits = /^\d+$/.test(prefix) ? Number(prefix) : NaN;
  if (!(bits <= width)) throw new Error(`must have a prefix length from 0 to ${width}, as in 203.0.113.0/24`);
  const groups = groupsOf(ip).map((group, index) => {
    const hostBits = Math.min(Math.max((index + 1) * groupBits - bits, 0), groupBits);
    return (group >> hostBits) << hostBits;
  });
  const first = width === 32 ? groups.join(".") : ipv6Address(groups.map((group) => group.toString(16)).join(":"));
  return `${first}/${bits}`;
}

/** As `cidrRange`, but a range of one address is written as the address. */
export function addressOrRange(typed: string): string {
  const range = cidrRange(typed);
  return range.replace(range.includes(":") ? /\/128$/ : /\/32$/, "");
}
