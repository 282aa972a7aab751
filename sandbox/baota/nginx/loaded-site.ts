import type { Redirect } from "../rows";
import type { Location } from "./locations";

export const INDEX_FILES = ["index.php", "index.html", "index.htm", "default.php", "default.htm", "default.html"];
export const ANY_ADDRESS = "0.0.0.0";

export interface Address {
  host: string;
  port: number;
}

export interface Listen extends Address {
  ssl: boolean;
  isDefault?: boolean;
}

/** A `server` block as the running nginx knows it. */
export interface LoadedSite {
  /** nginx reads files in the order of their names, and the first block with a server name keeps it. */
  file: string;
  listens: Listen[];
  serverNames: string[];
  root: string;
  index: string[];
  certificate?: { key: string; cert: string };
  hasHsts: boolean;
  forcesHttps: boolean;
  /** Baota leaves `/.well-known/` on HTTP. */
  sparesWellKnown: boolean;
  stopRule: boolean;
  locations: Location[];
  redirects: Redirect[];
}

/** The blocks that a connection can reach, and the one that gets unknown names. */
export interface Listeners {
  sites: LoadedSite[];
  defaultSite?: LoadedSite;
  ssl: boolean;
}

/** Blocks that name an address exactly have it to themselves. */
export function listenersAt(all: LoadedSite[], { host, port }: Address): Listeners {
  const on = (wanted: string): (Listen & { site: LoadedSite })[] =>
    all
      .flatMap((site) => site.listens.map((listen) => ({ ...listen, site })))
      .filter((listen) => listen.host === wanted && listen.port === port);
  const exact = on(host);
  const listens = exact.length > 0 ? exact : on(ANY_ADDRESS);
  return {
    sites: listens.map(({ site }) => site),
    // On the shared address, the panel's own catch-all block comes first.
    defaultSite: (listens.find(({ isDefault }) => isDefault) ?? exact[0])?.site,
    ssl: listens.some(({ ssl }) => ssl),
  };
}

export function siteNamed(sites: LoadedSite[], host: string): LoadedSite | undefined {
  const coversHost = (name: string): boolean => name.startsWith("*.") && host.endsWith(name.slice(1));
  return (
    sites.find((site) => site.serverNames.includes(host)) ?? sites.find((site) => site.serverNames.some(coversHost))
  );
}
