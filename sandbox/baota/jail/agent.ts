import type * as ChildProcesses from "node:child_process";
import type * as Files from "node:fs";
import type * as Net from "node:net";

/** Each order is answered once, under its id. */
export type Order =
  | { kind: "listen"; port: number }
  | { kind: "start"; script: string; output: string; cwd: string }
  | { kind: "isRunning"; script: string }
  | { kind: "awaitIdle" };

export interface Answer {
  id: number;
  value: boolean;
}

/** Runs inside the jail. It is sent there as text, so it can use nothing from outside its own body. */
/* istanbul ignore next */
export function agent(load: (name: string) => unknown): void {
  const { spawn } = load("node:child_process") as typeof ChildProcesses;
  const fs = load("node:fs") as typeof Files;
  const net = load("node:net") as typeof Net;
  const HEAD_START_MS = 25;

  const others = (): string[] =>
    fs.readdirSync("/proc").filter((name) => Number(name) > 1 && Number(name) !== process.pid);

  function about(pid: unknown, file: string): string {
    try {
      return fs.readFileSync(`/proc/${pid}/${file}`, "utf8");
    } catch {
      return "";
    }
  }

  /** A real panel is slow enough for bash to read the script before the next call replaces it. */
  function start(script: string, output: string, cwd: string, done: (started: boolean) => void): void {
    const line = 'cd "$3"; exec bash "$1" >"$2" 2>&1';
    const child = spawn("/bin/sh", ["-c", line, "sh", script, output, cwd], { stdio: "ignore", detached: true });
    let looks = 0;
    const timer = setInterval(() => {
      if (/^pos:\s*[1-9]/.test(about(child.pid, "fdinfo/255")) || ++looks > 40) finish(true);
    }, HEAD_START_MS);
    function finish(started: boolean): void {
      clearInterval(timer);
      child.removeAllListeners("exit");
      done(started);
    }
    child.on("exit", () => finish(true)).on("error", () => finish(false));
  }

  /** Every other process here descends from a command, however it has detached itself. */
  function awaitIdle(done: () => void, waitedMs = 0): void {
    const pauseMs = Math.min(2 + waitedMs / 20, 25);
    if (others().length === 0) done();
    else setTimeout(() => awaitIdle(done, waitedMs + pauseMs), pauseMs);
  }

  // Under its own name, a command that ends all Node processes would end the jail.
  process.title = "BT-Panel";
  process.on("disconnect", () => process.exit());
  process.on("message", (order: Order & { id: number }) => {
    const answer = (value = true): void => void process.send?.({ id: order.id, value });
    if (order.kind === "start") start(order.script, order.output, order.cwd, answer);
    else if (order.kind === "awaitIdle") awaitIdle(answer);
    else if (order.kind === "isRunning")
      answer(others().some((pid) => about(pid, "cmdline") === `bash\0${order.script}\0`));
    else {
      // A socket stays in its network namespace, whoever holds it.
      const server = net.createServer().listen(order.port, "0.0.0.0", () => {
        process.send?.({ id: order.id, value: true }, server, {}, () => server.close());
      });
    }
  });
}
