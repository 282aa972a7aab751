// A site's reverse proxies, as the panel lists and takes them.
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Params } from "../../../provider/clients/client";
import { flag, number, text } from "../../../provider/clients/replies";

/** The name of the proxy that belongs to a deployment's service. */
export const SERVICE_PROXY = "hostkit-service";

const listing = z.array(
  z.object({
    proxyname: text,
    proxydir: text,
    proxysite: text,
    todomain: text,
    type: flag,
    cache: flag,
    cachetime: number,
    subfilter: z.unknown(),
  }),
);

export interface Proxy {
  id: string;
  path: string;
  url: string;
  hostHeader?: string | undefined;
  cacheMinutes?: number | undefined;
  /** The text replacements that someone set in the panel, which an edit must send back. */
  subfilter?: unknown;
}

export function proxyParams(
  sitename: string,
  { id, path, url, hostHeader = "$host", cacheMinutes = 0, subfilter = [] }: Proxy,
): Params {
  const cache = { cache: Number(cacheMinutes > 0), cachetime: cacheMinutes || 1 };
  return {
    sitename,
    proxyname: id,
    proxydir: path,
    proxysite: url,
    todomain: hostHeader,
    type: 1,
    ...cache,
    advanced: Number(path !== "/"),
    subfilter: JSON.stringify(subfilter),
  };
}

export async function listProxies(
  api: BaotaClient,
  sitename: string,
): Promise<(Required<Proxy> & { enabled: boolean })[]> {
  return (await api.send("site/GetProxyList", { sitename }, listing)).map((proxy) => ({
    id: proxy.proxyname,
    path: proxy.proxydir,
    url: proxy.proxysite,
    hostHeader: proxy.todomain,
    cacheMinutes: proxy.cache ? proxy.cachetime : 0,
    enabled: proxy.type,
    subfilter: proxy.subfilter,
  }));
}
