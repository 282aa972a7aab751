// A copy of a site's nginx config that serves another folder, and only on a loopback address.
import { statementsOf } from "../../sites/nginx-syntax";

export interface Changes {
  address: string;
  root: string;
  errorLog: string;
  withoutProxies: boolean;
}

export function vhostPath(name: string): string {
  return `/www/server/panel/vhost/nginx/${name}.conf`;
}

export const candidateVhostPath = (siteName: string): string => vhostPath(`hostkit-candidate.${siteName}`);

/** The port stays, so that the application and a forced-HTTPS rule see what they will see in public. */
function listenOn(address: string, [, place = "", ...options]: string[]): string[] {
  const port = /(?:^|:)(\d+)$/.exec(place)?.[1] ?? "80";
  if (place.startsWith("unix:") || options.includes("quic")) return [];
  return ["listen", `${address}:${port}`, ...options.filter((option) => option === "ssl")];
}

/** Copies only the `server` blocks, since all else is defined already. Returns nothing if the site has no root. */
export function candidateVhost(
  vhost: string,
  { address, root, errorLog, withoutProxies }: Changes,
): string | undefined {
  const lines: string[] = [];
  let inServer = false;
  let siteRoot: string | undefined;
  let listening = new Set<string>();

  function changed(words: string[], depth: number): string[] {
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

  for (const { words, ending, depth } of statementsOf(vhost)) {
    if (depth === 0 && ending !== "}") [inServer, listening] = [ending === "{" && words[0] === "server", new Set()];
    if (!inServer) continue;
    const kept = ending === ";" ? changed(words, depth) : words;
    if (ending !== ";" || kept.length > 0) lines.push(kept.join(" ") + (ending === "{" ? " {" : ending));
  }
  return siteRoot === undefined ? undefined : `${lines.join("\n")}\n`;
}
