// A CA's bundle: one site's certificate, and whatever the CA sends along, which need not be a single line of issuers.
import { X509Certificate } from "node:crypto";
import { pemBlocks, pemFault } from "../../../provider/text/pem";

export function certificateBlocks(pem: string): string[] {
  return [...new Set(pemBlocks(pem, /^CERTIFICATE$/))];
}

function parse(block: string): X509Certificate {
  try {
    return new X509Certificate(block);
  } catch {
    throw new Error("holds a damaged certificate");
  }
}

const signedBy = (one: X509Certificate, issuer: X509Certificate): boolean => one.verify(issuer.publicKey);
const isRoot = (one: X509Certificate): boolean => one.subject === one.issuer && signedBy(one, one);

/** The certificate that issued none of the others. Unused CAs are skipped, even old roots without the CA flag. */
function leafOf(all: X509Certificate[]): X509Certificate {
  const ends = all.filter((one) => !all.some((other) => other !== one && !isRoot(other) && signedBy(other, one)));
  const ofSites = ends.filter((one) => /DNS:|IP Address:/.test(one.subjectAltName ?? "") || !(one.ca || isRoot(one)));
  const [leaf, ...others] = ofSites.length > 0 ? ofSites : ends;
  if (leaf && others.length === 0) return leaf;
  if (!leaf || ofSites.length === 0)
    throw new Error("must hold the site's own certificate, but holds only those of CAs");
  const names = ofSites.map((one) => one.subjectAltName ?? one.subject.replaceAll("\n", ", "));
  throw new Error(`must be one chain, but holds the certificates of ${names.length} sites: ${names.join("; ")}`);
}

/** Clients follow the first matching issuer and stop at a root, so cross-signed certificates sort before roots. */
function byPreference(a: X509Certificate, b: X509Certificate): number {
  return (
    Number(isRoot(a)) - Number(isRoot(b)) ||
    Date.parse(b.validTo) - Date.parse(a.validTo) ||
    (a.fingerprint256 < b.fingerprint256 ? -1 : 1)
  );
}

/** Splits a bundle, in any order, into the path from the site's certificate through its issuers, and the rest. */
function arrange(pem: string): { path: X509Certificate[]; rest: X509Certificate[] } {
  const fault = pemFault(pem, "a certificate");
  if (fault) throw new Error(fault);
  const all = certificateBlocks(pem).map(parse).sort(byPreference);
  const path: X509Certificate[] = [];
  const issuerOf = (one: X509Certificate): X509Certificate | undefined =>
    all.find((other) => !path.includes(other) && signedBy(one, other));
  for (let next: X509Certificate | undefined = leafOf(all); next; next = issuerOf(next)) path.push(next);
  return { path, rest: all.filter((one) => !path.includes(one)) };
}

/** Every certificate once, the site's own first. */
export function certificateChain(pem: string): string {
  const { path, rest } = arrange(pem);
  return [...path, ...rest].map(String).join("");
}

/** The whole chain, and then ever smaller parts of it that still serve the site. */
export function chainAndParts(pem: string): string[] {
  const { path } = arrange(pem);
  return [...new Set([pem, path.map(String).join(""), String(path[0])])];
}

/** Two bundles are equal if they hold the same certificates. */
export const sameCertificates = { normalize: (pem: string): unknown => certificateBlocks(pem).sort() };
