import type { Server, Socket } from "node:net";

/** Each order is answered once, under its id. */
export type Order =
  | { kind: "listen"; port: number }
  | { kind: "connect"; port: number }
  | { kind: "start"; script: string; output: string; cwd: string }
  | { kind: "launch"; script: string; user: string }
  | { kind: "terminate"; pids: number[] }
  | { kind: "isRunning"; script: string }
  | { kind: "survey" }
  | { kind: "awaitIdle" };

export interface Answer {
  id: number;
  value: boolean;
  survey?: Survey;
}

/** The socket that comes with the answer to `listen` or `connect`. */
export type Handle = Server | Socket;

export interface JailProcess {
  pid: number;
  ppid: number;
  name: string;
  args: string[];
  exe: string;
  cwd: string;
  uid: number;
  /** One of its threads runs, or waits for the processor or the disk. */
  isBusy: boolean;
  /** The TCP ports on which it listens. */
  ports: number[];
}

export interface Survey {
  /** Without zombies and the jail's own processes. */
  processes: JailProcess[];
  /** Every TCP port that is listened on, nginx's included. */
  ports: number[];
}
