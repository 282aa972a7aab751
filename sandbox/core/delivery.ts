// Puts a reply on the wire, be it whole, a stream, or a switch of protocols.
import http from "node:http";
import type { Socket } from "node:net";
import { type Duplex, pipeline } from "node:stream";
import type { Reply } from "./simulator";

export function deliver(outgoing: http.ServerResponse, { status, headers, body, stream, tunnel }: Reply): void {
  outgoing.writeHead(status, headers);
  if (!stream && !tunnel) return void outgoing.end(body);
  outgoing.flushHeaders();
  const { socket } = outgoing;
  if (stream) pipeline(stream, outgoing, () => {});
  else if (tunnel && socket) join(socket, tunnel);
  else tunnel?.destroy();
}

function join(socket: Socket, tunnel: Duplex): void {
  if (socket.destroyed) return void tunnel.destroy();
  socket.on("close", () => tunnel.destroy());
  tunnel.on("close", () => socket.destroySoon());
  socket.pipe(tunnel).pipe(socket);
}

/** Treats a request for an upgrade as any other. The server lets go of such connections, so the result closes them. */
export function acceptUpgrades(server: http.Server): () => void {
  const open = new Set<Socket>();
  server.on("upgrade", (incoming: http.IncomingMessage, socket: Socket, early: Buffer) => {
    open.add(socket);
    socket.on("error", () => socket.destroy()).on("close", () => open.delete(socket));
    socket.unshift(early);
    const outgoing = new http.ServerResponse(incoming);
    outgoing.shouldKeepAlive = false;
    outgoing.assignSocket(socket);
    socket.on("drain", () => outgoing.emit("drain"));
    outgoing.on("finish", () => socket.destroySoon());
    server.emit("request", incoming, outgoing);
  });
  return () => open.forEach((socket) => socket.destroy());
}
