// What `Certificate` and `LetsEncrypt` share: a site has one certificate, whichever of them manages it.
import { X509Certificate } from "node:crypto";
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { flag, textOrEmpty } from "../../../provider/clients/replies";
import type { Review } from "../../../provider/declaration";

type Declared = Review<unknown>["declared"];

export const CERTIFICATE_ID = "certificate";

const sslReply = z.object({ status: z.boolean(), key: textOrEmpty, csr: textOrEmpty, httpTohttps: flag });

/** Returns nothing while HTTPS is off, although the panel still stores the last certificate. */
export async function readHttps(
  api: BaotaClient,
  siteName: string,
): Promise<{ chain: string; key: string; forceHttps: boolean } | undefined> {
  const { status, key, csr, httpTohttps } = await api.send("site/GetSSL", { siteName }, sslReply);
  return status ? { chain: csr, key, forceHttps: httpTohttps } : undefined;
}

/** Call this only straight after a reading, because forcing HTTPS twice writes the rule twice. */
export async function setForceHttps(api: BaotaClient, siteName: string, forced: boolean | undefined): Promise<void> {
  await api.send(forced ? "site/HttpToHttps" : "site/CloseToHttps", { siteName });
}

export async function closeHttps(api: BaotaClient, siteName: string, forced: boolean): Promise<void> {
  if (forced) await setForceHttps(api, siteName, false);
  await api.send("site/CloseSSLConf", { siteName, updateOf: 1 });
}

/** The first certificate of a chain, unless it cannot be read. */
export function firstCertificate(chain: string): X509Certificate | undefined {
  try {
    return new X509Certificate(chain);
  } catch {
    return undefined;
  }
}

/** Checks the issuer, as the panel does to decide which certificates it renews. */
export function isFromLetsEncrypt(leaf: X509Certificate | undefined): boolean {
  return /^O=Let's Encrypt$/m.test(leaf?.issuer ?? "");
}

const siteArguments = z.object({ domain: z.string(), aliases: z.unknown().optional() });

/** The arguments of the program's `Site` that has this domain. */
export function declaredSite(declared: Declared, site: string): z.output<typeof siteArguments> | undefined {
  return declared("baota:Site")
    .flatMap(({ values }) => siteArguments.safeParse(values).data ?? [])
    .find(({ domain, aliases }) => [domain, aliases].flat().includes(site));
}

/** The problem to report if the program also gives this site a certificate resource of the other type. */
export function certificateConflict(declared: Declared, site: string | undefined, type: string): string | undefined {
  if (site === undefined) return undefined;
  const known = declaredSite(declared, site);
  const spellings = [site, known?.domain, Array.isArray(known?.aliases) ? known.aliases : []].flat();
  const conflict = declared(type).find(({ values }) => spellings.includes(values.site));
  return (
    conflict &&
    `${site} has the ${type.replace(":", ".")} "${conflict.label}" too, and a site has one certificate. Remove one of the two`
  );
}
