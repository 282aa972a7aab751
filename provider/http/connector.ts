import { once } from "node:events";
import net from "node:net";
import tls from "node:tls";
import { HostkitError, messageOf } from "../errors";
import { loginTo, portOf, proxyFor, tunnelFailure } from "./proxy";
import type { Trust } from "./trust";

const CONNECT_TIMEOUT_MS = 15_000;

/** undici's ProxyAgent does the TLS itself, so it could neither pin a fingerprint nor show the server's. */
async function tunnel(proxy: URL, target: URL, signal: AbortSignal): Promise<net.Socket> {
  const path = `${target.hostname}:${portOf(target)}`;
  const headers = { host: path, ...loginTo(proxy) };
  const { Client } = await import("undici");
  const client = new Client(proxy.origin);
  try {
    const { statusCode, socket } = await client.connect({ path, headers, signal });
    if (statusCode === 200) return socket as net.Socket;
    socket.on("error", () => undefined).destroy();
    throw tunnelFailure(proxy, target, statusCode);
  } finally {
    void client.close();
  }
}

/** The certificate is checked here and not by Node, so that the error can show its fingerprint. */
function verify(socket: tls.TLSSocket, target: URL, trust: Trust): void {
  const met = socket.getPeerCertificate().fingerprint256 ?? "";
  const trusted = trust.fingerprint
    ? met.replaceAll(":", "") === trust.fingerprint
    : socket.authorized || trust.insecure;
  if (trusted) return;
  const reason = trust.fingerprint ? "is not the pinned one" : `is not trusted (${socket.authorizationError})`;
  const remedy = trust.namespace
    ? `If that is your panel's, set ${trust.namespace}:fingerprint to it, or give its issuer in ${trust.namespace}:caCert.`
    : "Check the URL, and any proxy that inspects TLS (NODE_EXTRA_CA_CERTS adds its certificate).";
  throw new HostkitError(
    "tls",
    `the certificate of ${target.host} ${reason}.\nIts SHA-256 fingerprint is ${met}.\n${remedy}`,
  );
}

/** Opens a trusted connection, in a tunnel if a proxy is set. If this fails, nothing has been sent. */
export async function connectTo(target: URL, trust: Trust): Promise<net.Socket> {
  return open(target, trust, proxyFor(target));
}

/** Opens a connection to the proxy itself, for requests that it is to forward. */
export function connectToProxy(proxy: URL): Promise<net.Socket> {
  return open(proxy, {}, undefined, `the proxy ${proxy.host}`);
}

async function open(target: URL, trust: Trust, proxy: URL | undefined, title = target.host): Promise<net.Socket> {
  const signal = AbortSignal.timeout(CONNECT_TIMEOUT_MS);
  const host = target.hostname.replace(/^\[|\]$/g, "");
  let socket: net.Socket | undefined;
  try {
    if (proxy) socket = await tunnel(proxy, target, signal);
    else await once((socket = net.connect({ host, port: Number(portOf(target)) })), "connect", { signal });
    socket.setNoDelay(true).setKeepAlive(true, 30_000);
    if (target.protocol !== "https:") return socket;

    const name = trust.serverName ?? host;
    const servername = net.isIP(name) ? undefined : name;
    const secure = tls.connect({ socket, host: name, servername, ca: trust.caCert, rejectUnauthorized: false });
    await once((socket = secure), "secureConnect", { signal });
    verify(secure, target, trust);
    return secure;
  } catch (error) {
    socket?.destroy();
    if (error instanceof HostkitError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code?.startsWith("ERR_SSL")) {
      throw new HostkitError("tls", `${title} does not speak TLS (${code}).\nIf it is plain HTTP, use http://.`);
    }
    const reason = signal.aborted ? "timed out" : (code ?? messageOf(error));
    throw new HostkitError(
      "unreachable",
      `could not connect to ${title}${proxy ? ` through the proxy ${proxy.host}` : ""} (${reason}).\nCheck the URL, and that a firewall or proxy lets this machine through.`,
    );
  }
}
