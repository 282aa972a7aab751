// Sends messages from the provider's process to another process of the same run, which the engine cannot do. It uses
// loopback, like the engine, so that no secret touches the disk. A message that cannot be sent is dropped.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";

const GREETING_MS = 5000;

export interface Inbox {
  /** The port, and a key without which nothing is accepted. */
  address: string;
  /** Resolves once all senders have disconnected and their messages are delivered, or after two seconds. */
  close(): Promise<void>;
}

/** Listens without keeping the process alive. Returns nothing if this machine does not allow listening. */
export async function openInbox<Message>(deliver: (message: Message) => void): Promise<Inbox | undefined> {
  const key = randomUUID();
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    let admitted = false;
    sockets.add(socket.unref().on("close", () => sockets.delete(socket)));
    createInterface(socket)
      .on("error", () => undefined)
      .on("line", (line) => {
        if (!admitted) {
          admitted = line === key;
          return void (admitted ? socket.write("\n") : socket.destroy());
        }
        try {
          deliver(JSON.parse(line) as Message);
        } catch {
          // A sender that was killed leaves half a line.
        }
      });
  }).unref();
  try {
    await once(server.listen(0, "127.0.0.1"), "listening");
  } catch {
    return undefined;
  }
  return {
    address: `${(server.address() as AddressInfo).port}/${key}`,
    async close() {
      const timer = setTimeout(() => sockets.forEach((socket) => socket.destroy()), 2000);
      await once(server.close(), "close");
      clearTimeout(timer);
    },
  };
}

const connections = new Map<string, Promise<Socket | undefined>>();

async function connectTo(address: string): Promise<Socket | undefined> {
  const [port, key] = address.split("/");
  try {
    const socket = connect({ port: Number(port), host: "127.0.0.1", noDelay: true }).on("error", () => undefined);
    socket.write(`${key}\n`);
    // Wait until the inbox has accepted the key, so that it reads our messages before the engine's reply arrives.
    await once(socket.unref(), "data", { signal: AbortSignal.timeout(GREETING_MS) });
    return socket;
  } catch {
    return undefined;
  }
}

export async function post(address: string, message: object): Promise<void> {
  const line = connections.get(address) ?? connectTo(address);
  connections.set(address, line);
  const socket = await line;
  await new Promise((sent) => (socket ? socket.write(`${JSON.stringify(message)}\n`, sent) : sent(undefined)));
}
