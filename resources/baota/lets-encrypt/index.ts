import { z } from "zod";
import { baotaApi, type BaotaClient } from "../../../provider/clients/baota";
import {
  defineObject,
  derived,
  inPlace,
  output,
  replaces,
  sortedSet,
  type Waiter,
} from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import {
  CERTIFICATE_ID,
  closeHttps,
  declaredSite,
  firstCertificate,
  isFromLetsEncrypt,
  readHttps,
  certificateConflict,
  setForceHttps,
} from "../sites/https";
import { type SitePlace, siteReference, sites } from "../sites/sites";
import { installFrom } from "./install";
import { isProvable, namesIn, provableNames, statusOf, VALID } from "./names";
import { obtain } from "./orders";
import { isRenewalScheduled, scheduleRenewal } from "./renewal";

const UNSCHEDULED = "not scheduled for renewal";
/** The panel keeps all orders in one file, which each order reads at its start and writes back whole. */
const ORDERS = "baota orders";

function requireProvable(site: SitePlace, run: Waiter): void {
  const names = provableNames(site.aka);
  const others = site.aka.filter((domain) => !isProvable(domain)).join(", ");
  const reason = "a wildcard or an IP address cannot be validated this way";
  if (names.length === 0) refuse(`${site.name} has only ${others}, and ${reason}.\nUse baota.Certificate for it.`);
  if (!site.running) refuse(`${site.name} is stopped, so Let's Encrypt cannot validate it.\nStart it first.`);
  if (site.aka.every((domain) => /:\d+$/.test(domain)))
    refuse(`${site.name} does not answer on port 80, where Let's Encrypt validates.\nGive it an alias without a port.`);
  if (others) run.warn(`the certificate leaves out ${others}: ${reason}`);
}

const isStale = (status: string): boolean => ![VALID, UNSCHEDULED].includes(status);

function certificateFor(api: BaotaClient, site: SitePlace, run: Waiter): Promise<string> {
  return obtain(api, site, provableNames(site.aka), run);
}

const letsEncrypt = defineObject({
  type: "baota:LetsEncrypt",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The site's name or one of its domains. Pass a `Site`'s `name`, so that a new alias is covered in the same `up`. */
    site: replaces(siteReference),
    /** Redirect HTTP to HTTPS. */
    forceHttps: inPlace(z.boolean().optional(), { vendorDefault: false }),
    /** The aliases that the program gives the site, less those that a certificate leaves out. */
    aliases: derived<string[]>({ unreadable: true }),
    /** `valid`, or after a refresh, what the next `up` will put right. */
    status: derived<string>(),
  },
  outputs: {
    /** The names that the certificate is for. */
    domains: output<string[]>({ changesWith: ["aliases", "status"] }),
    /** When the certificate expires, in ISO 8601. A refresh brings it up to date after a renewal. */
    expiresAt: output<string>({ changesWith: ["aliases", "status"] }),
  },
  parent: { argument: "site", is: sites },
  identity: [],
  passing: { from: "baota:Certificate" },

  review(args, { declared, problem, leaveUnknown }) {
    args.status = VALID;
    const conflict = certificateConflict(declared, args.site, "baota:Certificate");
    if (conflict) problem("site", conflict);
    const aliases = args.site === undefined ? undefined : declaredSite(declared, args.site)?.aliases;
    const known = z.array(z.string()).safeParse(aliases).data;
    if (known) args.aliases = sortedSet(provableNames(known));
    else if (aliases !== undefined) leaveUnknown("aliases");
  },

  async list(api, site) {
    const https = await readHttps(api, site.name);
    if (!https) return [];
    const leaf = firstCertificate(https.chain);
    return [
      {
        id: CERTIFICATE_ID,
        forceHttps: https.forceHttps,
        domains: namesIn(leaf),
        expiresAt: leaf ? new Date(leaf.validTo).toISOString() : null,
        status: statusOf(leaf, provableNames(site.aka)),
        // `discover` offers a certificate from another issuer as a `Certificate`.
        vendorCreated: !isFromLetsEncrypt(leaf),
      },
    ];
  },

  supplement: async (api, { status }) => ({
    status: status === VALID && !(await isRenewalScheduled(api)) ? UNSCHEDULED : status,
  }),

  precheck(_api, live, { aliases = [] }, run) {
    const { parent } = run;
    if (!live || isStale(live.status)) requireProvable(parent, run);
    const missing = aliases.filter((alias) => !provableNames(parent.aka).includes(alias));
    if (missing.length > 0) {
      run.warn(
        `the certificate leaves out ${missing.join(", ")}, which the site lacks. ` +
          "Pass the Site's name as site, and run `pulumi up --refresh`",
      );
    }
  },

  async create(api, _wanted, run) {
    const { parent } = run;
    const folder = await run.exclusively(ORDERS, () => certificateFor(api, parent, run));
    if (await readHttps(api, parent.name)) {
      refuse(
        `${parent.name} was given a certificate while this one was being ordered, and keeps it.\n` +
          `To replace it, use the resource option { import: "${parent.id}/${CERTIFICATE_ID}" }`,
      );
    }
    await installFrom(api, parent, folder);
  },

  async converge(api, live, { forceHttps }, run) {
    const { parent } = run;
    const stale = isStale(live.status);
    if (stale) await installFrom(api, parent, await run.exclusively(ORDERS, () => certificateFor(api, parent, run)));
    const { status } = stale ? await run.reread() : live;
    if (run.changed("forceHttps")) await setForceHttps(api, parent.name, forceHttps);
    if (status === UNSCHEDULED) await scheduleRenewal(api);
  },

  delete: (api, { forceHttps }, { parent }) => closeHttps(api, parent.name, forceHttps),
});

/**
 * Serves a site over HTTPS with a free certificate for its domains, which the panel renews. Each must already point at
 * the server, on port 80. Wildcards and IP addresses are left out. The panel adds a one-year HSTS header, so after a
 * delete, browsers that have seen the site will not load it over HTTP.
 *
 * @example
 * ```ts
 * const site = new baota.Site("shop", { domain: "shop.example.com" });
 * new baota.LetsEncrypt("shop", { site: site.name, forceHttps: true });
 * ```
 *
 * @importId `shop.example.com/certificate`: the site, then the word `certificate`.
 */
export class LetsEncrypt extends resourceClass(letsEncrypt) {}
export type LetsEncryptArgs = ArgsOf<typeof letsEncrypt>;
