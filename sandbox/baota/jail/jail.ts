import { type ChildProcess, spawn } from "node:child_process";
import type { Server, Socket } from "node:net";
import type { Disk } from "../disk/disk";
import { agent, type Answer, type Order } from "./agent";
import { confined } from "./confinement";

const GRACE_MS = 2000;

/** One set of namespaces, and the line to the agent in them. When the agent ends, the kernel kills the rest. */
export class Jail {
  /** Why the jail is gone, once it is. */
  endedBecause?: string;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private readonly asked = new Map<number, (value: boolean, server?: Server) => void>();
  private readonly open = new Set<Server | Socket>();
  private lastId = 0;

  constructor(disk: Disk) {
    const { file, args, options } = confined(disk, ["node", "-e", `(${String(agent)})(require)`]);
    // Detached, it has no terminal to write to or to be interrupted by.
    this.child = spawn(file, args, { ...options, detached: true, stdio: ["ignore", "ignore", "pipe", "ipc"] });
    this.child.on("message", ({ id, value }: Answer, server?: Server) => {
      this.asked.get(id)?.(value, server);
      this.asked.delete(id);
    });
    let complaint = "";
    this.child.stderr?.on("data", (chunk) => (complaint = (complaint + String(chunk)).slice(0, 1000)));
    this.child.on("error", (error) => (complaint ||= error.message));
    // "close" never comes after a disconnect from this side.
    const silent = new Promise((resolve) => this.child.stderr?.on("close", resolve) ?? resolve(undefined));
    const exited = new Promise((resolve) => this.child.on("exit", resolve).on("error", resolve));
    this.ended = Promise.all([silent, exited]).then(() => this.release(complaint.trim() || "the jail has ended"));
  }

  /** False if the jail ends first. */
  ask(order: Order): Promise<boolean> {
    return new Promise((resolve) => this.send(order, resolve));
  }

  /** Takes the connections to a port of the jail's loopback, on any of its addresses. */
  listen(port: number, accept: (socket: Socket) => void): Promise<boolean> {
    return new Promise((resolve) => {
      this.send({ kind: "listen", port }, (isListening, server) => {
        if (server) this.open.add(server);
        server?.on("connection", (socket) => {
          this.open.add(socket);
          socket.on("error", () => socket.destroy()).on("close", () => this.open.delete(socket));
          accept(socket);
        });
        resolve(isListening);
      });
    });
  }

  /** Resolves when no process is left. */
  async stop(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    const timer = setTimeout(() => this.child.kill("SIGKILL"), GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private send(order: Order, answered: (value: boolean, server?: Server) => void): void {
    if (this.endedBecause) return answered(false);
    this.asked.set(++this.lastId, answered);
    // An order that cannot be sent is answered when the jail has ended.
    if (this.child.connected) this.child.send({ ...order, id: this.lastId }, () => {});
  }

  private release(reason: string): void {
    this.endedBecause = reason;
    for (const held of this.open) {
      if ("destroy" in held) held.destroy();
      else held.close();
    }
    for (const answered of this.asked.values()) answered(false);
    this.asked.clear();
  }
}
