import { z } from "zod";
import { baotaApi, type BaotaClient } from "../../../provider/clients/baota";
import { text } from "../../../provider/clients/replies";
import {
  defineObject,
  derived,
  ignoringLineEnds,
  inPlace,
  lasting,
  local,
  output,
  parsedBy,
  remark,
  replaces,
  setOf,
  sortedSet,
  unixText,
} from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { hideReleases, requireReleaseIn } from "../deployment/placeholder";
import { serverPath } from "../files/paths";
import { RemoteFiles } from "../files/remote-files";
import { installedPhp, phpVersion, readPhp } from "./php";
import {
  listDomains,
  listPhpSites,
  listSites,
  readRunPath,
  siteDomain,
  type SiteRow,
  splitDomain,
  startSite,
  stopSite,
} from "./sites";

const rulesFile = (name: string): string => `/www/server/panel/vhost/rewrite/${name}.conf`;

/** A site is named after its first domain, except that Baota alters a name that sorts early or is taken. */
async function mainDomain(api: BaotaClient, { id, name }: SiteRow): Promise<string> {
  return /^10[.-]|_\d+$/.test(name) ? ((await listDomains(api, id))[0] ?? name) : name;
}

async function addDomain(api: BaotaClient, site: SiteRow, domain: string): Promise<void> {
  const reply = z.object({ domains: z.array(z.object({ status: z.boolean(), msg: text })).default([]) });
  const { domains } = await api.send("site/AddDomain", { id: site.id, webname: site.name, domain }, reply);
  const failed = domains.find(({ status }) => !status);
  if (failed) refuse(`Baota AddDomain failed for ${domain}: "${failed.msg}"\nA domain can belong to only one site.`);
}

const site = defineObject({
  type: "baota:Site",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The main domain, after which the panel names the site. A port other than 80 follows a colon. */
    domain: replaces(parsedBy((typed) => siteDomain(typed, { wildcard: false }))),
    /** Its other domains, such as `www.example.com` or `*.example.com`. */
    aliases: inPlace(setOf(parsedBy(siteDomain)).optional(), { exclusive: true }),
    /** Its folder; `/www/wwwroot/<domain>` for a new site. A change points it elsewhere and moves no files. */
    path: inPlace(serverPath.optional()),
    /** An installed version such as `"8.2"`, or `"static"`, which a new site is by default. */
    php: inPlace(parsedBy(phpVersion).optional(), { vendorDefault: "static" }),
    /** A stopped site shows the panel's stop page. True by default. */
    running: inPlace(z.boolean().default(true)),
    /** The note in the panel's list. */
    remark: inPlace(remark().optional()),
    /** nginx rewrite rules. The panel tests them, and keeps the old ones if they are invalid. `""` removes them. */
    rewriteRules: inPlace(z.string().max(1_000_000).transform(unixText).optional(), ignoringLineEnds),
    /** Also delete its folder, shared data included, when the site is deleted. Run `pulumi up` with it first. */
    deleteFiles: local(z.boolean().optional(), { normalize: (asked) => asked || undefined }),
    // `name` is also an input, so that a preview knows it before the site exists.
    name: derived<string>({ normalize: () => "the domain decides" }),
  },
  outputs: {
    /** The panel's name for it, which other resources take as `site`. */
    name: output<string>({ ...lasting, asGiven: (domain) => !/^0[.-]|[:[]/.test(domain) }),
  },
  identity: ["domain"],
  memo: { runPath: z.string() },

  review(args, { problem }) {
    const { domain, aliases } = args;
    if (domain !== undefined) args.name = domain;
    if (domain !== undefined && aliases?.includes(domain)) problem("aliases", "must not repeat the main domain");
  },

  describe: ({ args }) => ({
    deletion: args.deleteFiles ? { loss: "data" } : { note: "Its files stay in its folder" },
  }),

  async list(api) {
    const rows = await listPhpSites(api);
    return Promise.all(rows.map(async (row) => ({ ...row, domain: await mainDomain(api, row) })));
  },

  async supplement(api, listed) {
    const [domains, php, rules] = await Promise.all([
      listDomains(api, listed.id),
      readPhp(api, listed.name),
      new RemoteFiles(api).readText(rulesFile(listed.name)),
    ]);
    const aliases = sortedSet(domains.filter((domain) => domain !== listed.domain));
    return { aliases, php, rewriteRules: rules ?? "" };
  },

  async precheck(api, live, { php, path, running }, { changed }) {
    if (php && (!live || changed("php"))) await installedPhp(api, php);
    if (!live || !path || !changed("path")) return;
    if (live.running) await requireReleaseIn(api, live, path);
    else if (running === false) refuse("The path of a stopped site cannot change. Start it first.");
  },

  async create(api, { domain, path, php = "static", remark }) {
    const { host, port } = splitDomain(domain);
    const params = {
      webname: JSON.stringify({ domain: host, domainlist: [], count: 0 }),
      path: path ?? `/www/wwwroot/${domain.replace(":", "_")}`,
      port,
      version: await installedPhp(api, php),
      ps: remark ?? host,
      ...{ type_id: 0, type: "PHP", ftp: "false", sql: "false", set_ssl: 0, force_ssl: 0 },
    };
    return (await api.send("site/AddSite", params, z.object({ siteId: text }))).siteId;
  },

  async converge(api, live, wanted, run) {
    const { id, name } = live;
    const files = new RemoteFiles(api);
    const version = wanted.php !== undefined && run.changed("php") ? await installedPhp(api, wanted.php) : undefined;
    if (run.phase === "create" && live.running) await hideReleases(api, live);
    if (version) await api.send("site/SetPHPVersion", { siteName: name, version });
    if (wanted.running && !live.running) await startSite(api, live, run.memo.runPath);
    if (wanted.running) delete run.memo.runPath;
    if (wanted.path !== undefined && run.changed("path")) {
      await files.makeFolder(wanted.path);
      await api.send("site/SetPath", { id, path: wanted.path });
      await hideReleases(api, { ...live, path: wanted.path });
    }
    const aliases = wanted.aliases ?? live.aliases;
    for (const alias of aliases.filter((domain) => !live.aliases.includes(domain))) await addDomain(api, live, alias);
    for (const { host, port } of live.aliases.filter((domain) => !aliases.includes(domain)).map(splitDomain)) {
      await api.send("site/DelDomain", { id, webname: name, domain: host, port });
    }
    if (run.changed("remark")) await api.send("data/setPs", { table: "sites", id, ps: wanted.remark });
    if (run.changed("rewriteRules")) {
      await api.send("files/SaveFileBody", { path: rulesFile(name), data: wanted.rewriteRules, encoding: "utf-8" });
    }
    if (!wanted.running && live.running) {
      run.memo.runPath = await readRunPath(api, id);
      await stopSite(api, live);
    }
  },

  async delete(api, { id, name, path }, { prior }) {
    const inside = prior.deleteFiles
      ? (await listSites(api)).find((other) => other.path.startsWith(`${path}/`))
      : undefined;
    if (inside)
      refuse(
        `The site was not deleted: deleteFiles would also delete the files of ${inside.name}.\nRemove deleteFiles.`,
      );
    await api.send("site/DeleteSite", { id, webname: name, path: prior.deleteFiles ? 1 : undefined });
  },
});

/**
 * A static or PHP site on a Baota panel or aaPanel. Deleting it keeps its files, unless it has `deleteFiles`.
 *
 * @example
 * ```ts
 * new baota.Site("shop", { domain: "shop.example.com", aliases: ["www.shop.example.com"], php: "8.2" });
 * ```
 *
 * @importId `shop.example.com`: the site's main domain or its number.
 */
export class Site extends resourceClass(site) {}
export type SiteArgs = ArgsOf<typeof site>;
