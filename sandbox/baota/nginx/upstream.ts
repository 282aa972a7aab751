// `proxy_pass`. The only connections that it makes are to the jail's own loopback.
import http from "node:http";
import type { Socket } from "node:net";
import { htmlError, type Reply, type Request } from "../../core/simulator";
import type { Shell } from "../jail/shell";
import type { Location } from "./locations";
import { interpolate } from "./variables";

const IN_THE_JAIL = /^http:\/\/((?:127\.0\.0\.1|localhost)(?::(\d{1,5}))?)(\/.*)?$/;
const NOT_SENT = ["connection", "content-length", "expect", "keep-alive", "te", "transfer-encoding", "upgrade"];
const NOT_RETURNED = ["connection", "date", "keep-alive", "server", "transfer-encoding"];

const badGateway = (): Reply => htmlError(502, "Bad Gateway");

/** `path` is the request's, decoded and normalised. */
export async function passUpstream(shell: Shell, location: Location, path: string, request: Request): Promise<Reply> {
  const [, authority, port = "80", prefix] = IN_THE_JAIL.exec(location.proxyPass ?? "") ?? [];
  const socket = authority && Number(port) < 65_536 ? await shell.connect(Number(port)) : undefined;
  if (!authority || !socket) return badGateway();
  // With a path in the URL, that path takes the place of the location's.
  const target = prefix ? prefix + encodeURI(path.slice(location.path.length)) + request.url.search : request.target;
  return exchange(socket, request, target, headersFor(location, request, authority)).catch(() => {
    socket.destroy();
    return badGateway();
  });
}

/** Names and values in turn. A header that is set twice is sent twice, and an empty one not at all. */
function headersFor({ proxyHeaders }: Location, request: Request, proxy_host: string): string[] {
  const isSet = (name: string): boolean => proxyHeaders.some(([own]) => own?.toLowerCase() === name.toLowerCase());
  const hasBody = request.headers["content-length"] ?? request.headers["transfer-encoding"];
  const defaults = { Host: proxy_host, Connection: "close", "Content-Length": hasBody ? request.body.length : "" };
  const passedOn = Object.entries(request.headers).filter(
    ([name]) => !NOT_SENT.includes(name) && !/_|^host$/.test(name),
  );
  return [
    ...proxyHeaders.map(([name = "", value = ""]) => [name, interpolate(value, request, { proxy_host })]),
    ...[...Object.entries(defaults), ...passedOn].filter(([name]) => !isSet(name)).map((pair) => pair.map(String)),
  ]
    .filter(([, value]) => value !== "")
    .flat();
}

function exchange(socket: Socket, { method, body }: Request, path: string, headers: string[]): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const sent = http.request({ createConnection: () => socket, method, path, headers, setHost: false });
    sent.on("error", reject).on("response", (stream) => {
      stream.on("close", () => socket.destroy());
      resolve({ status: stream.statusCode ?? 502, headers: returnedHeaders(stream), stream });
    });
    sent.on("upgrade", (reply, tunnel, early) => {
      tunnel.unshift(early);
      resolve({ status: 101, headers: { ...returnedHeaders(reply), connection: "upgrade" }, tunnel });
    });
    sent.end(body);
  });
}

function returnedHeaders({ headersDistinct }: http.IncomingMessage): Reply["headers"] {
  const kept = Object.entries(headersDistinct).filter(([name]) => !NOT_RETURNED.includes(name));
  return Object.fromEntries(kept.map(([name, values = []]) => [name, values]));
}
