// Where a service listens. On any address but loopback, a visitor can reach it without nginx, HTTPS or the site's rules.

/** Returns nothing for a loopback address. */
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

/** Reads the sockets that await-health.sh printed. A process that has left the session is still known by its `port`. */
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
