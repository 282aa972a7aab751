// The panel's own sites are loaded from `state`, and not from the files that are written for them.
import type { Disk } from "../disk/disk";
import type { Vhost } from "../rows";
import type { BaotaState } from "../state";
import { missingFile } from "./includes";
import { ANY_ADDRESS, INDEX_FILES, type Listen, type LoadedSite } from "./loaded-site";
import { CONF_FOLDER, rewritePath, vhostPath } from "./paths";
import { fallbackOf } from "./rules";
import { parseConfig } from "./syntax";

export function listensOf({ sites, domains }: BaotaState, vhost: Vhost): Listen[] {
  const siteId = sites.find((site) => site.name === vhost.name)?.id;
  const ports = new Set(domains.filter((domain) => domain.pid === siteId).map((domain) => domain.port));
  const plain = [...(ports.size > 0 ? ports : [80])].map((port) => ({ host: ANY_ADDRESS, port, ssl: false }));
  return vhost.ssl ? [...plain, { host: ANY_ADDRESS, port: 443, ssl: true }] : plain;
}

export function loadPanelSite(state: BaotaState, disk: Disk, vhost: Vhost, isBt: boolean): LoadedSite {
  const { name, php, ssl, includesDisabled } = vhost;
  const file = vhostPath(name);
  if (!includesDisabled && !state.phpVersions.includes(php)) missingFile(`${CONF_FOLDER}/enable-php-${php}.conf`, file);
  const included = <Row extends { sitename: string; type: number }>(rows: Row[]): Row[] =>
    rows.filter((row) => !includesDisabled && row.sitename === name && row.type === 1);
  const proxies = included(state.proxies);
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
    fallback: fallbackOf(rules, proxies),
    proxies,
    redirects: included(state.redirects),
  };
}
