// Where a service listens. On any address but loopback, a visitor can reach it without nginx, HTTPS or the site's rules.

/** What common servers read in place of listening on every address: most by `HOST`, then Next, Rails, Spring, Gunicorn. */
export function loopbackVariables(port: number): string {
  const hosts = ["HOST", "HOSTNAME", "BINDING", "SERVER_ADDRESS"].map((name) => `${name}=127.0.0.1`);
  return [...hosts, `GUNICORN_CMD_ARGS=--bind=127.0.0.1:${port}`].join(" ");
}

/** Prints the kernel's listening sockets, and the open sockets of the session whose leader's pid is in `app.pid`. */
export const LISTING_SOCKETS = `grep -hs ' 0A ' /proc/net/tcp /proc/net/tcp6
for stat in $(grep -lsE "\\) . [0-9]+ [0-9]+ $(cat app.pid) " /proc/[0-9]*/stat); do
  readlink "\${stat%stat}"fd/* 2>/dev/null | grep '^socket:'
done`;

/** Nothing, for a loopback address. */
function publicHost(hex: string): string | undefined {
  // The kernel writes each four bytes of an address backwards.
  const bytes = Buffer.from(hex, "hex").swap32();
  const text = bytes.toString("hex");
  if (/^0+$/.test(text)) return "every address";
  const isIpv4 = bytes.length === 4 || /^0{20}ffff/.test(text);
  if (isIpv4) return bytes.at(-4) === 127 ? undefined : bytes.subarray(-4).join(".");
  const host = new URL(`http://[${text.replace(/.{4}(?!$)/g, "$&:")}]`).hostname;
  return host === "[::1]" ? undefined : host;
}

/** Reads what `LISTING_SOCKETS` printed. A process that has left the session is still known by its `port`. */
export function publicAddresses(listing: string, port: number): string[] {
  const addresses = listing.split("\n").flatMap((line) => {
    const columns = line.trim().split(/\s+/);
    const [, hex, hexPort = ""] = /^([0-9A-F]{8}|[0-9A-F]{32}):([0-9A-F]{4})$/.exec(columns[1] ?? "") ?? [];
    const [host, used] = [hex && publicHost(hex), parseInt(hexPort, 16)];
    const isOurs = used === port || listing.includes(`socket:[${columns[9]}]`);
    return host && isOurs ? [`port ${used} of ${host}`] : [];
  });
  return [...new Set(addresses)];
}
