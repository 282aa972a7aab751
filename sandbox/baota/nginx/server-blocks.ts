// Config files that the panel did not write are read as nginx reads them.
import { isIPv4 } from "node:net";
import { posix } from "node:path";
import { createSecureContext } from "node:tls";
import type { Disk } from "../disk/disk";
import type { BaotaState } from "../state";
import { readConfig } from "./includes";
import { ANY_ADDRESS, type Listen, type LoadedSite } from "./loaded-site";
import { locationsIn } from "./locations";
import { CONF_FOLDER, MAIN_CONF, siteIncludes } from "./paths";
import { type Directive, forbid, named, reject } from "./syntax";

const ONLY_IN_SERVER = ["listen", "server_name", "location", "if", "set", "rewrite", "return", "try_files"];
const LISTEN_FLAGS = /^(ssl|http2|quic|default|default_server|reuseport|deferred|bind|\w+=\w+)$/;
const HOST_NAMES = new Map([
  ["*", ANY_ADDRESS],
  ["localhost", "127.0.0.1"],
]);

export function loadServerBlocks(state: BaotaState, disk: Disk, file: string): LoadedSite[] {
  const directives = readConfig(state, disk, file, MAIN_CONF);
  forbid(directives, ONLY_IN_SERVER);
  return named(directives, "server").map((server) => ({ file, ...loadServer(state, disk, server) }));
}

function loadServer(state: BaotaState, disk: Disk, { block, at }: Directive): Omit<LoadedSite, "file"> {
  const valuesOf = (name: string): string[] => named(block, name).flatMap(({ values }) => values);
  // The panel's redirects are rows here, and a block gets them by including the site's folder.
  const redirects = state.redirects.filter(
    (row) => row.type === 1 && valuesOf("include").includes(siteIncludes("redirect", row.sitename)),
  );
  const [root, secondRoot] = named(block, "root");
  if (secondRoot) reject('"root" directive is duplicate', secondRoot.at);
  const listens = listensIn(block);
  const certificate = certificateIn(disk, block);
  if (!certificate && listens.some(({ ssl }) => ssl))
    reject('no "ssl_certificate" is defined for the "listen ... ssl" directive', at);
  return {
    listens,
    serverNames: valuesOf("server_name").map((name) => name.toLowerCase()),
    root: posix.resolve(CONF_FOLDER, "..", root?.values[0] ?? "html"),
    index: valuesOf("index").length > 0 ? valuesOf("index") : ["index.html"],
    certificate,
    hasHsts: valuesOf("add_header").includes("Strict-Transport-Security"),
    ...forcedHttpsIn(block),
    stopRule: valuesOf("rewrite").includes("/bt-stop.html"),
    locations: locationsIn(block),
    redirects,
  };
}

function listensIn(block: Directive[]): Listen[] {
  const listens: Listen[] = [];
  for (const { values, at } of named(block, "listen")) {
    const [address = "", ...flags] = values;
    const [, name = "*", digits = "80"] = /^(?:(\[.*\]|[^:]*[^:\d][^:]*)(?::|$))?(\d+)?$/.exec(address) ?? ["", ""];
    const [host, port] = [HOST_NAMES.get(name) ?? name, Number(digits)];
    if (!isIPv4(host) && !host.startsWith("[")) reject(`host not found in "${address}" of the "listen" directive`, at);
    if (port < 1 || port > 65_535) reject(`invalid port in "${address}" of the "listen" directive`, at);
    const unknown = flags.find((flag) => !LISTEN_FLAGS.test(flag));
    if (unknown) reject(`invalid parameter "${unknown}"`, at);
    if (flags.includes("quic")) continue;
    if (listens.some((other) => other.host === host && other.port === port))
      reject(`a duplicate listen ${host}:${port}`, at);
    listens.push({ host, port, ssl: flags.includes("ssl"), isDefault: flags.some((flag) => /^default/.test(flag)) });
  }
  return listens.length > 0 ? listens : [{ host: ANY_ADDRESS, port: 80, ssl: false }];
}

function certificateIn(disk: Disk, block: Directive[]): LoadedSite["certificate"] {
  const [[chain], [key]] = [named(block, "ssl_certificate"), named(block, "ssl_certificate_key")];
  if (!chain) return undefined;
  if (!key) reject(`no "ssl_certificate_key" is defined for certificate "${chain.values[0]}"`, chain.at);
  const read = ({ values: [path = ""], at }: Directive): string =>
    disk.at(posix.resolve(CONF_FOLDER, path)).text() || reject(`cannot load certificate "${path}"`, at);
  const pair = { cert: read(chain), key: read(key) };
  try {
    createSecureContext(pair);
  } catch {
    reject(`cannot load certificate "${chain.values[0]}"`, chain.at);
  }
  return pair;
}

/** One condition tests the port, and that or another sends the visitor to HTTPS. */
function forcedHttpsIn(block: Directive[]): Pick<LoadedSite, "forcesHttps" | "sparesWellKnown"> {
  const conditions = named(block, "if");
  const tests = (pattern: RegExp): Directive[] => conditions.filter(({ values }) => pattern.test(values.join(" ")));
  const leadsToHttps = ({ name, values }: Directive): boolean =>
    ["rewrite", "return"].includes(name) && values.some((value) => value.startsWith("https://$host"));
  return {
    forcesHttps:
      tests(/\$server_port ![~=] 443/).length > 0 && conditions.some((test) => test.block.some(leadsToHttps)),
    sparesWellKnown: tests(/well-known/).some((test) => named(test.block, "set").length > 0),
  };
}
