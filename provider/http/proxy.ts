import { unescape } from "node:querystring";
import { HostkitError, refuse } from "../errors";

const variable = (name: string): string => (process.env[name] ?? process.env[name.toUpperCase()] ?? "").trim();

export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

export function portOf(url: URL): string {
  return url.port || (url.protocol === "https:" ? "443" : "80");
}

/** The proxy that `https_proxy`, `http_proxy` and `no_proxy` name for a URL. Loopback never uses one. */
export function proxyFor(target: URL): URL | undefined {
  const name = target.protocol === "https:" ? "https_proxy" : "http_proxy";
  const proxy = variable(name);
  const exempts = (entry: string): boolean => {
    const domain = entry.toLowerCase().replace(/^\*?\./, "");
    const names = [target.hostname, `${target.hostname}:${portOf(target)}`];
    return entry === "*" || names.some((host) => host === domain || host.endsWith(`.${domain}`));
  };
  if (!proxy || isLoopback(target.hostname)) return undefined;
  if (
    variable("no_proxy")
      .split(/[\s,]+/)
      .filter(Boolean)
      .some(exempts)
  )
    return undefined;
  const url = proxy.includes("://") ? proxy : `http://${proxy}`;
  return /^https?:/i.test(url) && URL.canParse(url)
    ? new URL(url)
    : refuse(`${name.toUpperCase()} must be an http:// or https:// URL.`);
}

/** The header that carries the login in a proxy's URL. A `%` that escapes nothing stands for itself. */
export function loginTo({ username, password }: URL): Record<string, string> {
  const login = Buffer.from(`${unescape(username)}:${unescape(password)}`).toString("base64");
  return username || password ? { "proxy-authorization": `Basic ${login}` } : {};
}

/** The proxy's rules forbid CONNECT to this host and port. */
export class TunnelDenied extends HostkitError {}

const bypass = (target: URL): string => `add ${target.hostname} to NO_PROXY`;

/** The error for a proxy that answered in place of the server, which therefore got nothing. */
function proxyRefusal(proxy: URL, target: URL, status: number, code?: string): HostkitError {
  const variable = target.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  const [problem, remedy] =
    status === 407
      ? ["wants a valid login", `Set ${variable} to ${proxy.protocol}//USER:PASSWORD@${proxy.host}, percent-encoded.`]
      : ["did not pass the request on", `Check the URL and the proxy's rules, or ${bypass(target)}.`];
  const answer = code ? `HTTP ${status}, ${code}` : `HTTP ${status}`;
  return new HostkitError(
    "unreachable",
    `could not connect to ${target.host}: the proxy ${proxy.host} ${problem} (${answer}).\n${remedy}`,
  );
}

/** The error for a proxy that has not opened the tunnel. */
export function tunnelFailure(proxy: URL, target: URL, status: number): HostkitError {
  if (status !== 403 && status !== 405) return proxyRefusal(proxy, target, status);
  const port = portOf(target);
  const remedy =
    port === "443"
      ? "Have the proxy's owner allow this host"
      : `Most proxies tunnel only to port 443. Have this one allow port ${port} (in Squid: acl SSL_ports port ${port})`;
  return new TunnelDenied(
    "unreachable",
    `the proxy ${proxy.host} denies a tunnel to ${target.hostname}:${port} (HTTP ${status}).\n${remedy}, or ${bypass(target)}.`,
  );
}

/** Squid's names for failures that come before it has sent anything. */
const NOT_FORWARDED = /^ERR_(ACCESS_DENIED|FORWARDING_DENIED|DNS_FAIL|CONNECT_FAIL|TOO_BIG)$/;

/** The error, if the reply to a forwarded request is the proxy's own. Its 403 must not pass for a refused key. */
export function forwardFailure(
  proxy: URL,
  target: URL,
  status: number,
  headers: Record<string, unknown>,
): HostkitError | undefined {
  const code = /^ERR_\w+/.exec(String(headers["x-squid-error"]))?.[0];
  if (status === 407 || (code && NOT_FORWARDED.test(code))) return proxyRefusal(proxy, target, status, code);
  if (!code) return undefined;
  return new HostkitError("garbled", `no complete answer from ${target.host} (the proxy ${proxy.host} says ${code}).`);
}
