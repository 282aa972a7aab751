import type { Request } from "../../core/simulator";

export function hostOf({ headers }: Request): string {
  return (headers.host ?? "").toLowerCase().replace(/\.?(:\d+)?$/, "");
}

/** Fills in nginx's variables. One that is not simulated is empty. */
export function interpolate(text: string, request: Request, extra: Record<string, string> = {}): string {
  const { headers, remoteAddress, target, url } = request;
  const values = new Map([
    ...Object.entries(headers).map(([name, value]) => [`http_${name.replaceAll("-", "_")}`, String(value)] as const),
    ...Object.entries({
      host: hostOf(request),
      scheme: url.protocol.slice(0, -1),
      server_port: url.protocol === "https:" ? "443" : "80",
      request_uri: target,
      remote_addr: remoteAddress,
      proxy_add_x_forwarded_for: [headers["x-forwarded-for"], remoteAddress].filter(Boolean).join(", "),
      connection_upgrade: headers.upgrade ? "upgrade" : "close",
      ...extra,
    }),
  ]);
  return text.replace(/\$\{(\w+)\}|\$(\w+)/g, (_, braced?: string, bare = "") => values.get(braced ?? bare) ?? "");
}
