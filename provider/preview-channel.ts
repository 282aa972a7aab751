// Carries what the provider's process has seen to another process of the same run, which the engine does not do.
// It goes over loopback, as the engine's own calls do, so that no secret touches the disk. Whatever fails is dropped.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";

const GREETING_MS = 5000;

export interface Inbox {
  /** The port, and a key without which nothing is accepted. */
  address: string;
  /** Returns once the senders have gone and all that they sent is delivered, or after a moment. */
  close(): Promise<void>;
}

/** It keeps no process alive. Nothing means that this machine allows no listening. */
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

const lines = new Map<string, Promise<Socket | undefined>>();

async function dial(address: string): Promise<Socket | undefined> {
  const [port, key] = address.split("/");
  try {
    const socket = connect({ port: Number(port), host: "127.0.0.1", noDelay: true }).on("error", () => undefined);
    socket.write(`${key}\n`);
    // Once it has answered, it reads what follows before any reply that the engine passes on.
    await once(socket.unref(), "data", { signal: AbortSignal.timeout(GREETING_MS) });
    return socket;
  } catch {
    return undefined;
  }
}

export async function post(address: string, message: object): Promise<void> {
  const line = lines.get(address) ?? dial(address);
  lines.set(address, line);
  const socket = await line;
  await new Promise((sent) => (socket ? socket.write(`${JSON.stringify(message)}\n`, sent) : sent(undefined)));
}
