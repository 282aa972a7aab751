import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import type { Disk } from "../disk/disk";
import { agent } from "./agent";
import { confined } from "./confinement";
import type { Answer, Handle, Order, Survey } from "./orders";
import { procReader } from "./proc-reader";

const GRACE_MS = 2000;
/** Ends a proxy that leads to itself, as nginx's own limit does. */
const MAX_SOCKETS = 800;

type Answered = (answer: Omit<Answer, "id">, handle?: Handle) => void;

/** One set of namespaces, and the line to the agent in them. When the agent ends, the kernel kills the rest. */
export class Jail {
  /** Why the jail is gone, once it is. */
  endedBecause?: string;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private readonly asked = new Map<number, Answered>();
  private readonly open = new Set<Handle>();
  private lastId = 0;

  constructor(disk: Disk) {
    const program = `(${String(agent)})(require, (${String(procReader)})(require))`;
    const { file, args, options } = confined(disk, ["node", "-e", program]);
    // Detached, it has no terminal to write to or to be interrupted by.
    this.child = spawn(file, args, { ...options, detached: true, stdio: ["ignore", "ignore", "pipe", "ipc"] });
    this.child.on("message", ({ id, ...answer }: Answer, handle?: Handle) => {
      this.asked.get(id)?.(answer, handle);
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
    return new Promise((resolve) => this.send(order, ({ value }) => resolve(value)));
  }

  survey(): Promise<Survey | undefined> {
    return new Promise((resolve) => this.send({ kind: "survey" }, ({ survey }) => resolve(survey)));
  }

  /** A connection to a port of the jail's 127.0.0.1, if something listens there. */
  async connect(port: number): Promise<Socket | undefined> {
    if (this.open.size >= MAX_SOCKETS) return undefined;
    return new Promise((resolve) => {
      this.send({ kind: "connect", port }, (_, socket) => resolve(socket && this.hold(socket as Socket)));
    });
  }

  /** Takes the connections to a port of the jail's loopback, on any of its addresses. */
  listen(port: number, accept: (socket: Socket) => void): Promise<boolean> {
    return new Promise((resolve) => {
      this.send({ kind: "listen", port }, ({ value: isListening }, server) => {
        if (server) this.open.add(server);
        server?.on("connection", (socket: Socket) => accept(this.hold(socket)));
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

  private hold(socket: Socket): Socket {
    this.open.add(socket);
    return socket.on("error", () => socket.destroy()).on("close", () => this.open.delete(socket));
  }

  private send(order: Order, answered: Answered): void {
    if (this.endedBecause) return answered({ value: false });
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
    for (const answered of this.asked.values()) answered({ value: false });
    this.asked.clear();
  }
}
