import { refuse } from "../errors";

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
