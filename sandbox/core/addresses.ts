import { isIP } from "node:net";

/** 4 or 6 for an address with or without a prefix length, otherwise 0. */
export function cidrVersion(text: string): number {
  const [, address = "", prefix = "0"] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const version = isIP(address);
  return Number(prefix) <= (version === 4 ? 32 : 128) ? version : 0;
}

/** An IPv6 address with all 32 digits written out. Anything else is returned as it is. */
export function expandIp(address: string): string {
  if (isIP(address) !== 6) return address;
  const [head = [], tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return groups.map((group) => group.toLowerCase().padStart(4, "0")).join(":");
}
