import { existsSync, readFileSync } from "node:fs";
import { refuse } from "../errors";
import type { Trust } from "../http/trust";
import type { Setting } from "../settings";
import { savedText } from "../text/encodings";
import { looksLikePath, pemBlocks, pemFault } from "../text/pem";

/** A URL as people paste it: with stray spaces, or without its scheme. */
export function parseUrl(setting: string, pasted: string): URL {
  const text = pasted.trim();
  const full = text.includes("://") ? text : `https://${text}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  return url && /^https?:$/.test(url.protocol)
    ? url
    : refuse(`${setting} must be a URL such as https://panel.example.com:8443.`);
}

/** The path before the API's own, for a URL that was pasted with or without that. It has no final slash. */
export function pathBefore(url: URL, apiPath: RegExp): string {
  return url.pathname.replace(/\/+$/, "").replace(apiPath, "");
}

/** How to trust a self-hosted panel. TLS is verified unless one of these says otherwise. */
export interface TlsSettings {
  /** The certificate that issued the panel's, as PEM text or the path of a file. */
  caCert?: string;
  /** The SHA-256 fingerprint of the panel's certificate. No other certificate is accepted. */
  fingerprint?: string;
  /** Accept any certificate. Whoever sits between you and the panel can then take it over. */
  insecure?: boolean | string;
}

export const tlsSettings: Record<keyof TlsSettings, Setting> = {
  caCert: { role: "detail" },
  fingerprint: { role: "detail" },
  insecure: { role: "detail" },
};

function parseFingerprint(namespace: string, pasted: string): string {
  const hex = pasted.replace(/^.*=|^\s*sha-?256[:/ ]/i, "").replace(/[\s:]/g, "");
  return /^[0-9a-f]{64}$/i.test(hex)
    ? hex.toUpperCase()
    : refuse(`${namespace}:fingerprint must be a SHA-256 fingerprint: 64 hex digits, with or without colons.`);
}

function parseCaCert(namespace: string, pasted: string): string {
  const isFile = !pasted.includes("-----") && existsSync(pasted);
  const text = isFile ? savedText(readFileSync(pasted)) : pasted;
  if (!isFile && looksLikePath(pasted)) refuse(`${namespace}:caCert names the file ${pasted}, which does not exist.`);
  const blocks = pemBlocks(text, /^CERTIFICATE$/).join("");
  return blocks || refuse(`${namespace}:caCert ${pemFault(text, "a certificate")}.`);
}

export function trustFrom(namespace: string, { caCert, fingerprint, insecure = false }: TlsSettings): Trust {
  const flag = String(insecure).trim();
  if (!/^(true|yes|1|false|no|0)$/i.test(flag)) refuse(`${namespace}:insecure must be true or false.`);
  return {
    namespace,
    caCert: caCert && parseCaCert(namespace, caCert.trim()),
    fingerprint: fingerprint && parseFingerprint(namespace, fingerprint),
    insecure: /^(true|yes|1)$/i.test(flag),
  };
}
