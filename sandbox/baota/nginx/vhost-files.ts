import { STOP_FOLDER } from "../disk/layout";
import type { Vhost } from "../rows";
import type { BaotaState } from "../state";
import { INDEX_FILES } from "./loaded-site";
import { includesProxies, listensOf } from "./panel-sites";
import { chainPath, keyPath, rewritePath, siteIncludes, vhostPath, wellKnownPath } from "./paths";

const TO_HTTPS = "rewrite ^(/.*)$ https://$host$1 permanent;";

const block = (head: string, ...lines: string[]): string[] => [`${head} {`, ...lines.map((line) => `    ${line}`), "}"];
const section = (name: string, lines: string[]): string[] => [`#${name}-START`, ...lines, `#${name}-END`];

/** What the panel keeps on disk for nginx, by path. */
export function vhostFiles(state: BaotaState, isBt: boolean): Map<string, string> {
  const files = new Map<string, string>();
  for (const vhost of state.vhosts) {
    const lines = serverLines(state, vhost, isBt).map((line) => `    ${line}\n`);
    files.set(vhostPath(vhost.name), `server\n{\n${lines.join("")}}\n`);
    if (isBt || vhost.includesAnswers) files.set(wellKnownPath(vhost.name), "");
  }
  for (const { siteName, key, csr } of state.certificates)
    files.set(chainPath(siteName), csr).set(keyPath(siteName), key);
  return files;
}

function serverLines(state: BaotaState, vhost: Vhost, isBt: boolean): string[] {
  const { name } = vhost;
  const include = (path: string): string => `${vhost.includesDisabled ? "#" : ""}include ${path};`;
  const includeFolder = (kind: "proxy" | "redirect", isIncluded: boolean): string[] =>
    isIncluded ? [include(siteIncludes(kind, name))] : [];
  const stopRule = [
    "rewrite ^/(?!bt-stop\\.html$).* /bt-stop.html last;",
    ...block("location = /bt-stop.html", `root ${STOP_FOLDER};`, "internal;"),
  ];
  return [
    ...listensOf(state, vhost).map(({ port, ssl }) => `listen ${port}${ssl ? " ssl http2 " : ""};`),
    `server_name ${vhost.serverNames.join(" ")};`,
    `index ${INDEX_FILES.join(" ")};`,
    `root ${vhost.root};`,
    ...(vhost.stopRule ? stopRule : []),
    ...(isBt || vhost.includesAnswers ? section("CERT-APPLY-CHECK-", [include(wellKnownPath(name))]) : []),
    ...(isBt ? [include(siteIncludes("extension", name))] : []),
    ...section("SSL", [
      "#error_page 404/404.html;",
      ...Array.from({ length: vhost.forceHttpsBlocks }, () => forcedHttpsLines(isBt)).flat(),
      ...(vhost.ssl ? sslLines(name) : []),
    ]),
    ...includeFolder(
      "redirect",
      state.redirects.some((row) => row.sitename === name),
    ),
    ...section("ERROR-PAGE", ["error_page 404 /404.html;"]),
    ...section("PHP-INFO", [
      ...includeFolder("proxy", includesProxies(state, vhost)),
      include(`enable-php-${vhost.php}.conf`),
    ]),
    ...section("REWRITE", [include(rewritePath(name))]),
    ...block("location ~ /\\.(user\\.ini|htaccess)$", "return 404;"),
    ...block("location ~ \\.well-known", "allow all;"),
    `access_log  /www/wwwlogs/${name}.log;`,
    `error_log  /www/wwwlogs/${name}.error.log;`,
  ];
}

function sslLines(siteName: string): string[] {
  return [
    `ssl_certificate    ${chainPath(siteName)};`,
    `ssl_certificate_key    ${keyPath(siteName)};`,
    "ssl_protocols TLSv1.2 TLSv1.3;",
    "ssl_session_cache shared:SSL:10m;",
    'add_header Strict-Transport-Security "max-age=31536000";',
    "error_page 497  https://$host$request_uri;",
  ];
}

function forcedHttpsLines(isBt: boolean): string[] {
  const onBt = [
    "set $isRedcert 1;",
    ...block("if ($server_port != 443)", "set $isRedcert 2;"),
    ...block("if ( $uri ~ /\\.well-known/ )", "set $isRedcert 1;"),
    ...block("if ($isRedcert != 1)", TO_HTTPS),
  ];
  const onAa = ["if ($server_port !~ 443){", `    ${TO_HTTPS}`, "}"];
  return ["#HTTP_TO_HTTPS_START", ...(isBt ? onBt : onAa), "#HTTP_TO_HTTPS_END"];
}
