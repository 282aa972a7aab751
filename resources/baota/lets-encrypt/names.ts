// Which of a site's domains a certificate is for, and whether a certificate still serves them.
import type { X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import { sortedSet } from "../../../provider/declaration";
import { time } from "../../../provider/http/time";
import { isFromLetsEncrypt } from "../sites/https";

export const VALID = "valid";

/** The panel renews with a third of the life left. With less than this, that has been failing for weeks. */
const OVERDUE = 0.1;

const hostOf = (domain: string): string => domain.replace(/:\d+$/, "");

/** A wildcard needs proof through DNS, and the panel orders no address together with names. */
export function isProvable(domain: string): boolean {
  return !domain.startsWith("*.") && !domain.startsWith("[") && isIP(hostOf(domain)) === 0;
}

/** Each once and without its port, in the site's order. */
export function provableNames(domains: string[]): string[] {
  return [...new Set(domains.filter(isProvable).map(hostOf))];
}

export function namesIn(leaf: X509Certificate | undefined): string[] {
  return sortedSet(leaf?.subjectAltName?.toLowerCase().match(/(?<=dns:)[^,]+/g) ?? []);
}

export function sameNames(a: string[], b: string[]): boolean {
  return sortedSet(a).join() === sortedSet(b).join();
}

/** `VALID`, or why the site needs another certificate. A name too many counts: it would make the renewal fail. */
export function statusOf(leaf: X509Certificate | undefined, names: string[]): string {
  if (!leaf || !isFromLetsEncrypt(leaf)) return "not from Let's Encrypt";
  const [start, end] = [Date.parse(leaf.validFrom), Date.parse(leaf.validTo)];
  if (end < time.now()) return "expired";
  if (!sameNames(namesIn(leaf), names)) return "for other names than the site's";
  return end - time.now() < (end - start) * OVERDUE ? "overdue for renewal" : VALID;
}
