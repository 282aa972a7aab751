import { createPrivateKey, X509Certificate } from "node:crypto";
import { z } from "zod";
import { baotaApi, type BaotaClient } from "../../../provider/clients/baota";
import { defineObject, inPlace, output, parsedBy, replaces } from "../../../provider/declaration";
import { leniently } from "../../../provider/dns/names";
import { isKind, refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { pemBlocks, pemFault, withoutPrivateKeys } from "../../../provider/text/pem";
import { certificateChain, chainAndParts, sameCertificates } from "./chain";
import {
  CERTIFICATE_ID,
  closeHttps,
  firstCertificate,
  isFromLetsEncrypt,
  readHttps,
  certificateConflict,
  setForceHttps,
} from "./https";
import { type SitePlace, siteReference, sites, splitDomain } from "./sites";

function privateKeyPem(pem: string): string {
  if (/ENCRYPTED/.test(pem)) throw new Error("must not be protected by a passphrase");
  const fault = pemFault(pem, "a private key");
  if (fault) throw new Error(fault);
  try {
    return createPrivateKey(pemBlocks(pem, /PRIVATE KEY$/)[0] ?? "")
      .export({ type: "pkcs8", format: "pem" })
      .toString();
  } catch {
    throw new Error("holds a damaged private key. Copy all of it again");
  }
}

/** Returns the first chain that the panel accepts. aaPanel refuses one whose certificates do not form one path. */
async function setSsl(
  api: BaotaClient,
  siteName: string,
  key: string,
  [csr, ...smaller]: string[],
): Promise<string | undefined> {
  try {
    await api.send("site/SetSSL", { siteName, key, csr });
    return csr;
  } catch (error) {
    const overChain = isKind(error, "refused") && /chain verification failed|证书链验证失败/.test(error.message);
    if (!overChain || smaller.length === 0) throw error;
    return setSsl(api, siteName, key, smaller);
  }
}

/** Writes the whole chain straight into the panel's file, because nginx serves bundles that the panel refuses. */
async function completeChain(api: BaotaClient, siteName: string, chain: string): Promise<void> {
  const path = `/www/server/panel/vhost/cert/${siteName}/fullchain.pem`;
  await api.send("files/SaveFileBody", { path, data: chain, encoding: "utf-8" }).finally(() =>
    // Reload even if the reply is lost, because a retry would see the whole chain and never reload.
    api.send("system/ServiceAdmin", { name: "nginx", type: "reload" }),
  );
}

/** The panel checks neither the host name nor the date, and its HSTS header would lock visitors out for a year. */
function requireUsableAt(site: SitePlace, certificate: string): void {
  const leaf = new X509Certificate(certificate);
  if (Date.parse(leaf.validTo) < time.now())
    refuse(`The certificate expired on ${leaf.validTo}, so it was not installed.`);
  if (!site.aka.some((domain) => leaf.checkHost(splitDomain(domain).host.replace("*", "any")))) {
    refuse(`The certificate is for ${leaf.subjectAltName ?? leaf.subject}, and so for none of ${site.aka.join(", ")}.`);
  }
}

async function install(
  api: BaotaClient,
  site: SitePlace,
  { certificate, privateKey }: { certificate: string; privateKey: string },
): Promise<{ whole: boolean }> {
  return { whole: (await setSsl(api, site.name, privateKey, chainAndParts(certificate))) === certificate };
}

const certificate = defineObject({
  type: "baota:Certificate",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The site's name or one of its domains. */
    site: replaces(siteReference),
    /** The certificate and all that its CA sends along, as PEM text in any order. A renewal changes in place. */
    certificate: inPlace(parsedBy(certificateChain), { ...sameCertificates, lower: withoutPrivateKeys }),
    /** Its key, as PEM text. The panel writes it to its request log. */
    privateKey: inPlace(parsedBy(privateKeyPem), { secret: true }),
    /** Redirect HTTP to HTTPS. */
    forceHttps: inPlace(z.boolean().optional(), { vendorDefault: false }),
  },
  outputs: {
    /** When the certificate expires, in ISO 8601. */
    expiresAt: output<string>({ changesWith: ["certificate"] }),
  },
  parent: { argument: "site", is: sites },
  identity: [],
  passing: { from: "baota:LetsEncrypt" },

  review({ site, certificate, privateKey }, { problem, declared }) {
    const conflict = certificateConflict(declared, site, "baota:LetsEncrypt");
    if (conflict) problem("site", conflict);
    if (certificate && privateKey && !new X509Certificate(certificate).checkPrivateKey(createPrivateKey(privateKey))) {
      problem("privateKey", "is not the key of this certificate");
    }
  },

  compute: ({ certificate }) => ({
    expiresAt: certificate && leniently((pem) => new Date(new X509Certificate(pem).validTo).toISOString(), certificate),
  }),

  async list(api, site) {
    const https = await readHttps(api, site.name);
    if (!https) return [];
    const { chain, key, forceHttps } = https;
    const pair = { certificate: leniently(certificateChain, chain), privateKey: leniently(privateKeyPem, key) };
    // `discover` offers one that the panel renews as a `LetsEncrypt`.
    return [{ id: CERTIFICATE_ID, ...pair, forceHttps, vendorCreated: isFromLetsEncrypt(firstCertificate(chain)) }];
  },

  precheck(_api, live, { certificate }, { changed, parent }) {
    if (certificate && (!live || changed("certificate", "privateKey"))) requireUsableAt(parent, certificate);
  },

  async create(api, wanted, { parent }) {
    await install(api, parent, wanted);
  },

  async converge(api, _live, wanted, { changed, parent }) {
    if (changed("certificate", "privateKey")) {
      const { whole } = await install(api, parent, wanted);
      if (!whole) await completeChain(api, parent.name, wanted.certificate);
    }
    if (changed("forceHttps")) await setForceHttps(api, parent.name, wanted.forceHttps);
  },

  delete: (api, { forceHttps }, { parent }) => closeHttps(api, parent.name, forceHttps),
});

/**
 * Serves a site over HTTPS with your own certificate. The panel adds a one-year HSTS header, so after a delete,
 * browsers that have seen the site will not load it over HTTP.
 *
 * @example
 * ```ts
 * const config = new pulumi.Config();
 * new baota.Certificate("shop", {
 *   site: "shop.example.com",
 *   certificate: config.require("certificate"),
 *   privateKey: config.requireSecret("privateKey"),
 *   forceHttps: true,
 * });
 * ```
 *
 * @importId `shop.example.com/certificate`: the site, then the word `certificate`.
 */
export class Certificate extends resourceClass(certificate) {}
export type CertificateArgs = ArgsOf<typeof certificate>;
