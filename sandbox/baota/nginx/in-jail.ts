// nginx as commands meet it: two ports on the jail's loopback, and a program that tests and reloads.
import http from "node:http";
import type { Socket } from "node:net";
import { buffer } from "node:stream/consumers";
import { TLSSocket } from "node:tls";
import { acceptUpgrades, deliver } from "../../core/delivery";
import type { Jail } from "../jail/jail";
import type { Panel } from "../panel";
import { listenersAt } from "./loaded-site";
import { MAIN_CONF, NGINX_BINARY } from "./paths";
import { WebServer } from "./web-server";

/** A real panel's nginx holds this port too, so no app will want it. */
const CONTROL_PORT = 888;
const WEB_PORTS = [80, 443];
export const NGINX_PORTS = [...WEB_PORTS, CONTROL_PORT];

const PROGRAM = `#!/bin/bash
fail() { echo "nginx: $1" >&2; exit 1; }
while getopts :tqc:s: option; do
  case $option:\${OPTARG-} in
    t:*) order=t ;;
    s:reload) order=\${order:-r} ;;
    q:*) quiet=1 ;;
    c:${MAIN_CONF}) ;;
    *) order=; break ;;
  esac
done
[ "$order" ] || fail "the sandbox has only -t and -s reload"
[ $EUID = 0 ] || fail '[emerg] open() "/www/server/nginx/logs/nginx.pid" failed (13: Permission denied)'
exec 3<>/dev/tcp/127.0.0.1/${CONTROL_PORT} || exit 1
printf $order >&3
IFS= read -r -d '' reply <&3
[ "$reply" = ok ] || { printf %s "$reply" >&2; exit 1; }
[ $order = r ] || [ "$quiet" ] ||
  printf 'nginx: %s\\n' "the configuration file ${MAIN_CONF} syntax is ok" "configuration file ${MAIN_CONF} test is successful" >&2
`;

export async function installNginx(panel: Panel, jail: Jail, onCrash: (error: unknown) => void): Promise<void> {
  const program = panel.disk.at(NGINX_BINARY);
  if (!program.exists()) {
    program.writeWithParents(PROGRAM);
    program.setAccess({ mode: 0o755 });
  }
  await Promise.all([
    ...WEB_PORTS.map((port) => jail.listen(port, (socket) => serve(panel, socket, onCrash))),
    jail.listen(CONTROL_PORT, (socket) => obey(panel, socket, onCrash)),
  ]);
}

function obey({ nginx }: Panel, socket: Socket, onCrash: (error: unknown) => void): void {
  socket.once("data", (order) => {
    try {
      socket.end(String(order) === "r" && nginx.reload() ? "ok" : (nginx.test() ?? "ok"));
    } catch (error) {
      onCrash(error);
      socket.destroy();
    }
  });
}

function serve(panel: Panel, socket: Socket, onCrash: (error: unknown) => void): void {
  const address = { host: socket.localAddress ?? "", port: socket.localPort ?? 0 };
  const { ssl, sites } = listenersAt(panel.nginx.sites(), address);
  if (address.port === 443 && sites.length === 0) return void socket.destroy();
  const { remoteAddress = "" } = socket;
  const nginx = new WebServer(panel, address);
  const origin = `${ssl ? "https" : "http"}://${address.host}`;

  const server = http.createServer(async (incoming, outgoing) => {
    const { method = "GET", url: target = "/", headers } = incoming;
    const body = await buffer(incoming).catch(() => undefined);
    if (!body || !URL.canParse(origin + target)) return void outgoing.writeHead(400).end();
    try {
      const url = new URL(origin + target);
      deliver(outgoing, await nginx.handle({ method, target, url, headers, body, remoteAddress }));
    } catch (error) {
      onCrash(error);
      outgoing.destroy();
    }
  });
  acceptUpgrades(server);
  const tls = (): TLSSocket =>
    new TLSSocket(socket, {
      isServer: true,
      SNICallback: nginx.pickCertificate,
      secureContext: nginx.defaultContext(),
    });
  server.emit("connection", ssl ? tls() : socket);
}
