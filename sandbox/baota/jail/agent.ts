import type * as ChildProcesses from "node:child_process";
import type * as Net from "node:net";
import type { Order } from "./orders";
import type { ProcReader } from "./proc-reader";

/** Runs inside the jail. It is sent there as text, so it can use nothing from outside its own body. */
/* istanbul ignore next */
export function agent(load: (name: string) => unknown, { others, about, survey }: ProcReader): void {
  const { spawn } = load("node:child_process") as typeof ChildProcesses;
  const net = load("node:net") as typeof Net;
  const HEAD_START_MS = 25;

  /** A limit on file locks, which Linux ignores. It passes to every descendant, and anyone can read it. */
  const PROJECT_MARK = 1_000_003;
  const isOfProject = (pid: string): boolean => about(pid, "limits").includes(` ${PROJECT_MARK} `);

  /** A command is root's, so what another user still runs when root has left is a daemon. */
  const isDaemon = (pid: string): boolean => isOfProject(pid) || /^Uid:\s*[1-9]/m.test(about(pid, "status"));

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

  function launch(script: string, user: string, done: (ran: boolean) => void): void {
    const line = `ulimit -x ${PROJECT_MARK} && exec runuser -u "$2" -- bash "$1"`;
    spawn("/bin/bash", ["-c", line, "bash", script, user], { stdio: "ignore", detached: true })
      .on("exit", () => done(true))
      .on("error", () => done(false));
  }

  function terminate(pids: number[]): boolean {
    for (const pid of pids.filter((wanted) => others().includes(String(wanted)))) {
      try {
        process.kill(pid);
      } catch {
        // It has just ended.
      }
    }
    return true;
  }

  /** Every process that is no daemon descends from a command, however it has detached itself. */
  function awaitIdle(done: () => void, waitedMs = 0): void {
    const pauseMs = Math.min(2 + waitedMs / 20, 25);
    if (others().every(isDaemon)) done();
    else setTimeout(() => awaitIdle(done, waitedMs + pauseMs), pauseMs);
  }

  // Under its own name, a command that ends all Node processes would end the jail.
  process.title = "BT-Panel";
  process.on("disconnect", () => process.exit());
  process.on("message", (order: Order & { id: number }) => {
    const answer = (value = true): void => void process.send?.({ id: order.id, value });
    if (order.kind === "start") start(order.script, order.output, order.cwd, answer);
    else if (order.kind === "launch") launch(order.script, order.user, answer);
    else if (order.kind === "terminate") answer(terminate(order.pids));
    else if (order.kind === "survey") process.send?.({ id: order.id, value: true, survey: survey() });
    else if (order.kind === "awaitIdle") awaitIdle(answer);
    else if (order.kind === "isRunning")
      answer(others().some((pid) => about(pid, "cmdline") === `bash\0${order.script}\0`));
    else if (order.kind === "connect") {
      // Paused, it leaves every byte to the side that gets it.
      const socket = net.connect(order.port, "127.0.0.1").pause();
      socket.on("error", () => answer(false));
      socket.on("connect", () => process.send?.({ id: order.id, value: true }, socket));
    } else {
      // A socket stays in its network namespace, whoever holds it.
      const server = net.createServer().listen(order.port, "0.0.0.0", () => {
        process.send?.({ id: order.id, value: true }, server, {}, () => server.close());
      });
    }
  });
}
