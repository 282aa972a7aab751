import { createPrivateKey, X509Certificate } from "node:crypto";
import { z } from "zod";
import { baotaApi, type BaotaClient } from "../../../provider/clients/baota";
import { flag, textOrEmpty } from "../../../provider/clients/replies";
import { defineObject, inPlace, output, parsedBy, replaces } from "../../../provider/declaration";
import { leniently } from "../../../provider/dns/names";
import { refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { pemBlocks } from "../../../provider/text/pem";
import { type SitePlace, siteReference, sites, splitDomain } from "./sites";

const sslReply = z.object({ status: z.boolean(), key: textOrEmpty, csr: textOrEmpty, httpTohttps: flag });

function parsed<T>(read: () => T, reason: string): T {
  try {
    return read();
  } catch {
    throw new Error(reason);
  }
}

/** The chain with the site's own certificate first, in whatever order it was given. */
function certificateChain(pem: string): string {
  const blocks = [...new Set(pemBlocks(pem, /^CERTIFICATE$/))];
  if (blocks.length === 0) throw new Error("must be PEM text with -----BEGIN CERTIFICATE-----, not a file's name");
  const all = blocks.map((block) => parsed(() => new X509Certificate(block), "holds a damaged certificate"));
  const issuerOf = (one: X509Certificate): X509Certificate | undefined =>
    all.find((other) => other !== one && one.checkIssued(other) && one.verify(other.publicKey));
  const chain: X509Certificate[] = [];
  let next = all.find((one) => !all.some((other) => issuerOf(other) === one));
  for (; next && !chain.includes(next); next = issuerOf(next)) chain.push(next);
  if (chain.length < all.length)
    throw new Error("must be one chain, but holds a certificate that issued none of the others");
  return chain.map(String).join("");
}

function privateKeyPem(pem: string): string {
  if (/ENCRYPTED/.test(pem)) throw new Error("must not be protected by a passphrase");
  const [block = ""] = pemBlocks(pem, /PRIVATE KEY$/);
  const key = parsed(
    () => createPrivateKey(block),
    "must be PEM text with -----BEGIN PRIVATE KEY-----, not a file's name",
  );
  return key.export({ type: "pkcs8", format: "pem" }).toString();
}

/** The panel checks neither the host name nor the date, and then sends a one-year HSTS header. */
async function install(
  api: BaotaClient,
  site: SitePlace,
  { certificate, privateKey }: { certificate: string; privateKey: string },
): Promise<void> {
  const leaf = new X509Certificate(certificate);
  if (Date.parse(leaf.validTo) < time.now())
    refuse(`The certificate expired on ${leaf.validTo}, so it was not installed.`);
  if (!site.aka.some((domain) => leaf.checkHost(splitDomain(domain).host.replace("*", "any")))) {
    refuse(`The certificate is for ${leaf.subjectAltName ?? leaf.subject}, and so for none of ${site.aka.join(", ")}.`);
  }
  await api.send("site/SetSSL", { siteName: site.name, key: privateKey, csr: certificate });
}

const certificate = defineObject({
  type: "baota:Certificate",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The site's name or one of its domains. */
    site: replaces(siteReference),
    /** The certificate and its intermediates as PEM text, in any order. A renewal changes in place. */
    certificate: inPlace(parsedBy(certificateChain)),
    /** Its key, as PEM text. The panel writes it to its request log. */
    privateKey: inPlace(parsedBy(privateKeyPem), { secret: true }),
    /** Redirect HTTP to HTTPS. */
    forceHttps: inPlace(z.boolean().optional(), { usual: false }),
  },
  outputs: {
    /** When the certificate expires, in ISO 8601. */
    expiresAt: output<string>(),
  },
  parent: { argument: "site", is: sites },
  identity: [],

  review({ certificate, privateKey }, { problem }) {
    if (certificate && privateKey && !new X509Certificate(certificate).checkPrivateKey(createPrivateKey(privateKey))) {
      problem("privateKey", "is not the key of this certificate");
    }
  },

  compute: ({ certificate }) => ({
    expiresAt: certificate && leniently((pem) => new Date(new X509Certificate(pem).validTo).toISOString(), certificate),
  }),

  async list(api, site) {
    const { status, key, csr, httpTohttps } = await api.send("site/GetSSL", { siteName: site.name }, sslReply);
    const pair = { certificate: leniently(certificateChain, csr), privateKey: leniently(privateKeyPem, key) };
    return status ? [{ id: "certificate", ...pair, forceHttps: httpTohttps }] : [];
  },

  create: (api, wanted, { parent }) => install(api, parent, wanted),

  async converge(api, _live, wanted, { changed, parent }) {
    if (changed("certificate", "privateKey")) await install(api, parent, wanted);
    if (changed("forceHttps"))
      await api.send(wanted.forceHttps ? "site/HttpToHttps" : "site/CloseToHttps", { siteName: parent.name });
  },

  async delete(api, { forceHttps }, { parent }) {
    if (forceHttps) await api.send("site/CloseToHttps", { siteName: parent.name });
    await api.send("site/CloseSSLConf", { siteName: parent.name, updateOf: 1 });
  },
});

/**
 * Serves a site over HTTPS with your own certificate. The panel adds a one-year HSTS header, so after a delete,
 * browsers that have seen the site will not load it over HTTP.
 */
export class Certificate extends resourceClass(certificate) {}
export type CertificateArgs = ArgsOf<typeof certificate>;
