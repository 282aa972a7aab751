// A copy of a site's nginx config that serves another folder, and only on a loopback address.

export const NGINX = "/www/server/nginx/sbin/nginx";

const TOKENS = /#.*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[;{}]|(?:\$\{\w+\}|\\.|[^\s;{}])+/g;

export interface Changes {
  address: string;
  root: string;
  errorLog: string;
  withoutProxies: boolean;
}

export function vhostPath(name: string): string {
  return `/www/server/panel/vhost/nginx/${name}.conf`;
}

/** The port stays, so that the application and a forced-HTTPS rule see what they will see in public. */
function listenOn(address: string, [, place = "", ...options]: string[]): string[] {
  const port = /(?:^|:)(\d+)$/.exec(place)?.[1] ?? "80";
  if (place.startsWith("unix:") || options.includes("quic")) return [];
  return ["listen", `${address}:${port}`, ...options.filter((option) => option === "ssl")];
}

/** Its `server` blocks alone, since whatever else it defines exists already. Nothing, if it has no root. */
export function candidateVhost(
  vhost: string,
  { address, root, errorLog, withoutProxies }: Changes,
): string | undefined {
  const lines: string[] = [];
  let words: string[] = [];
  let [depth, inServer] = [0, false];
  let siteRoot: string | undefined;
  let listening = new Set<string>();

  function changed(): string[] {
    const [directive, value] = words;
    if (directive === "root" && (siteRoot ??= value) === value) return ["root", root];
    if (directive === "include" && withoutProxies && value?.includes("/vhost/nginx/proxy/")) return [];
    if (directive === "access_log") return depth === 1 && value === "off" ? words : [];
    if (directive === "error_log") return depth === 1 ? ["error_log", errorLog] : words;
    if (directive !== "listen") return words;
    const listen = listenOn(address, words);
    const isNew = !listening.has(listen[1] ?? "");
    listening.add(listen[1] ?? "");
    return isNew ? listen : [];
  }

  for (const [token] of vhost.matchAll(TOKENS)) {
    if (token.startsWith("#")) continue;
    if (!";{}".includes(token)) {
      words.push(token);
      continue;
    }
    if (token === "{" && depth++ === 0) [inServer, listening] = [words[0] === "server", new Set()];
    const kept = token === ";" && inServer ? changed() : words;
    if (inServer && (token !== ";" || kept.length > 0)) lines.push(kept.join(" ") + (token === "{" ? " {" : token));
    if (token === "}" && --depth === 0) inServer = false;
    words = [];
  }
  return siteRoot === undefined ? undefined : `${lines.join("\n")}\n`;
}
