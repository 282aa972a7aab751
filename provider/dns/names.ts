// Host names and addresses in their one canonical spelling. Each function throws, with the reason, on a bad one.
import { isIPv4, isIPv6 } from "node:net";
import { domainToASCII } from "node:url";

const LABEL = /^[a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?$/;

function dotted(typed: string): string {
  return typed.trim().replace(/[。．｡]/g, ".");
}

/** Lower case and punycode, without the final dot. */
export function hostName(typed: string, { wildcard = false } = {}): string {
  const labels = dotted(typed)
    .replace(/\.$/, "")
    .split(".")
    // Each label is converted alone, because the URL parser would read a name of digits as an IP address.
    .map((label) => {
      if (/^[ -~]*$/.test(label)) return label.toLowerCase();
      return /[/\\?#%]/.test(label) ? "" : domainToASCII(label);
    });
  const valid = labels.every((label, index) => LABEL.test(label) || (wildcard && index === 0 && label === "*"));
  const name = labels.join(".");
  if (/[:/]/.test(typed)) throw new Error("must be a host name alone, without a scheme, port or path");
  if (!valid) throw new Error("must be a host name: labels of up to 63 letters, digits and hyphens, joined by dots");
  if (name.length > 253) throw new Error("must be a host name of at most 253 characters");
  return name;
}

/** A host name with at least one dot. */
export function domainName(typed: string, options?: { wildcard: boolean }): string {
  const name = hostName(typed, options);
  if (!name.includes(".") || isIPv4(name)) throw new Error("must be a domain, such as example.com");
  return name;
}

/** A domain, or else an id as it was typed. */
export function domainOrId(typed: string): string {
  return dotted(typed).includes(".") ? domainName(typed) : typed.trim();
}

export function ipv4Address(typed: string): string {
  if (!isIPv4(typed.trim())) throw new Error("must be an IPv4 address, such as 203.0.113.7");
  return typed.trim();
}

export function ipv6Address(typed: string): string {
  const address = typed.trim().replace(/^\[(.*)\]$/, "$1");
  if (!isIPv6(address) || address.includes("%")) throw new Error("must be an IPv6 address, such as 2001:db8::7");
  return new URL(`http://[${address}]`).hostname.slice(1, -1);
}

export function ipAddress(typed: string): string {
  return typed.includes(":") ? ipv6Address(typed) : ipv4Address(typed);
}

function within(name: string, zone: string): boolean {
  return name === zone || name.endsWith(`.${zone}`);
}

/**
 * A record's name relative to its zone, with `@` for the zone itself. A name that ends in the zone is absolute, with
 * or without the final dot. Without the zone's name, an absolute name keeps its dot until the zone is known.
 */
export function recordName(typed: string, zone?: string): string {
  if (["", "@"].includes(typed.trim())) return "@";
  const name = hostName(typed, { wildcard: true });
  const absolute = dotted(typed).endsWith(".");
  if (zone === undefined) return absolute ? `${name}.` : name;
  if (absolute && !within(name, zone)) throw new Error(`ends in a dot, so it must lie inside the zone ${zone}`);
  if (!within(name, zone)) return name;
  const relative = name.slice(0, -zone.length - 1) || "@";
  // example.com.example.com. stays absolute, since its relative form would be read as the zone itself.
  return within(relative, zone) ? `${name}.` : relative;
}

/** The full name of a record, without the final dot. */
export function fullName(name: string, zone: string): string {
  const relative = recordName(name, zone);
  if (relative === "@") return zone;
  return relative.endsWith(".") ? relative.slice(0, -1) : `${relative}.${zone}`;
}

/** For what a vendor holds: the canonical spelling if it has one, else the text as it is. */
export function leniently<T>(read: (text: string) => T, text: string): T | string {
  try {
    return read(text);
  } catch {
    return text;
  }
}
