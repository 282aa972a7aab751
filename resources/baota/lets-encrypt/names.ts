// Which of a site's domains a certificate is for, and whether a certificate still serves them.
import type { X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import { sortedSet } from "../../../provider/declaration";
import { time } from "../../../provider/http/time";
import { isFromLetsEncrypt } from "../sites/https";

export const VALID = "valid";

/** The panel renews when a third of the lifetime is left. Below this fraction, renewal has been failing for weeks. */
const OVERDUE = 0.1;

const hostOf = (domain: string): string => domain.replace(/:\d+$/, "");

/** A wildcard needs a DNS challenge, and the panel cannot order an IP address together with names. */
export function isProvable(domain: string): boolean {
  return !domain.startsWith("*.") && !domain.startsWith("[") && isIP(hostOf(domain)) === 0;
}

/** The provable domains in the site's order, without ports or duplicates. */
export function provableNames(domains: string[]): string[] {
  return [...new Set(domains.filter(isProvable).map(hostOf))];
}

export function namesIn(leaf: X509Certificate | undefined): string[] {
  return sortedSet(leaf?.subjectAltName?.toLowerCase().match(/(?<=dns:)[^,]+/g) ?? []);
}

export function sameNames(a: string[], b: string[]): boolean {
  return sortedSet(a).join() === sortedSet(b).join();
}

/** `VALID`, or why the site needs a new certificate. A surplus name is a reason, since it would fail the renewal. */
export function statusOf(leaf: X509Certificate | undefined, names: string[]): string {
  if (!leaf || !isFromLetsEncrypt(leaf)) return "not from Let's Encrypt";
  const [start, end] = [Date.parse(leaf.validFrom), Date.parse(leaf.validTo)];
  if (end < time.now()) return "expired";
  if (!sameNames(namesIn(leaf), names)) return "for other names than the site's";
  return end - time.now() < (end - start) * OVERDUE ? "overdue for renewal" : VALID;
}
