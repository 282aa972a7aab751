// The panel's own sites are loaded from `state`. Of their files, only proxies and rewrite rules are read.
import type { Disk } from "../disk/disk";
import type { Vhost } from "../rows";
import type { BaotaState } from "../state";
import { glob, missingFile, readConfig } from "./includes";
import { ANY_ADDRESS, INDEX_FILES, type Listen, type LoadedSite } from "./loaded-site";
import { locationsIn } from "./locations";
import { CONF_FOLDER, rewritePath, siteIncludes, vhostPath } from "./paths";
import { parseConfig } from "./syntax";

export function listensOf({ sites, domains }: BaotaState, vhost: Vhost): Listen[] {
  const siteId = sites.find((site) => site.name === vhost.name)?.id;
  const ports = new Set(domains.filter((domain) => domain.pid === siteId).map((domain) => domain.port));
  const plain = [...(ports.size > 0 ? ports : [80])].map((port) => ({ host: ANY_ADDRESS, port, ssl: false }));
  return vhost.ssl ? [...plain, { host: ANY_ADDRESS, port: 443, ssl: true }] : plain;
}

export function includesProxies({ proxies }: BaotaState, { name, keepsProxyInclude = false }: Vhost): boolean {
  return keepsProxyInclude || proxies.some((proxy) => proxy.sitename === name);
}

export function loadPanelSite(state: BaotaState, disk: Disk, vhost: Vhost, isBt: boolean): LoadedSite {
  const { name, php, ssl, includesDisabled } = vhost;
  const file = vhostPath(name);
  if (!includesDisabled && !state.phpVersions.includes(php)) missingFile(`${CONF_FOLDER}/enable-php-${php}.conf`, file);
  const proxyFiles = !includesDisabled && includesProxies(state, vhost) ? glob(disk, siteIncludes("proxy", name)) : [];
  const proxies = proxyFiles.flatMap((path) => readConfig(state, disk, path, file));
  const rules = parseConfig(includesDisabled ? "" : disk.at(rewritePath(name)).text(), rewritePath(name));
  const held = state.certificates.find(({ siteName }) => ssl && siteName === name);
  return {
    file,
    listens: listensOf(state, vhost),
    serverNames: vhost.serverNames,
    root: vhost.root,
    index: INDEX_FILES,
    certificate: held && { key: held.key, cert: held.csr },
    hasHsts: ssl,
    forcesHttps: vhost.forceHttpsBlocks > 0,
    sparesWellKnown: isBt,
    stopRule: vhost.stopRule,
    locations: locationsIn([...proxies, ...rules]),
    redirects: state.redirects.filter((row) => !includesDisabled && row.sitename === name && row.type === 1),
  };
}
