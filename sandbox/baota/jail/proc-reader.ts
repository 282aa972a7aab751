import type * as Files from "node:fs";
import type { JailProcess, Survey } from "./orders";

export interface ProcReader {
  /** Every process but the jail's own. */
  others(): string[];
  /** A file in a process's folder. Empty if the process has ended. */
  about(pid: unknown, file: string): string;
  survey(): Survey;
}

/** Runs inside the jail. It is sent there as text, so it can use nothing from outside its own body. */
/* istanbul ignore next */
export function procReader(load: (name: string) => unknown): ProcReader {
  const fs = load("node:fs") as typeof Files;
  const LISTENING = "0A";

  function orElse<Value>(fallback: Value, read: () => Value): Value {
    try {
      return read();
    } catch {
      return fallback;
    }
  }
  const about = (pid: unknown, file: string): string =>
    orElse("", () => fs.readFileSync(`/proc/${pid}/${file}`, "utf8"));
  const link = (pid: string, file: string): string => orElse("", () => fs.readlinkSync(`/proc/${pid}/${file}`));
  const list = (pid: string, folder: string): string[] => orElse([], () => fs.readdirSync(`/proc/${pid}/${folder}`));
  const others = (): string[] =>
    fs.readdirSync("/proc").filter((name) => Number(name) > 1 && Number(name) !== process.pid);

  /** Root has no right to trace here, so only a process's own user can read its links. */
  function asUser<Value>(uid: number, gid: number, read: () => Value): Value {
    if (uid === 0) return read();
    process.setegid?.(gid);
    process.seteuid?.(uid);
    try {
      return read();
    } finally {
      process.seteuid?.(0);
      process.setegid?.(0);
    }
  }

  /** Ports by the name that their socket has among a process's files. */
  function listeners(): Map<string, number> {
    const rows = (about("self", "net/tcp") + about("self", "net/tcp6"))
      .split("\n")
      .map((row) => row.trim().split(/\s+/));
    const portOf = (address = ""): number => parseInt(address.slice(-4), 16);
    return new Map(rows.filter((row) => row[3] === LISTENING).map((row) => [`socket:[${row[9]}]`, portOf(row[1])]));
  }

  function describe(pid: string, sockets: Map<string, number>): JailProcess[] {
    const status = about(pid, "status");
    const field = (name: string): string => new RegExp(`^${name}:\\t([^\\t\\n]*)`, "m").exec(status)?.[1] ?? "";
    if (!status || /^[ZX]/.test(field("State"))) return [];
    const uid = Number(field("Uid"));
    const links = asUser(uid, Number(field("Gid")), () => ({
      exe: link(pid, "exe"),
      cwd: link(pid, "cwd"),
      ports: list(pid, "fd").flatMap((fd) => sockets.get(link(pid, `fd/${fd}`)) ?? []),
    }));
    const args = about(pid, "cmdline").replace(/\0+$/, "").split("\0");
    const isBusy = list(pid, "task").some((thread) => /\) [RD] /.test(about(pid, `task/${thread}/stat`)));
    return [{ pid: Number(pid), ppid: Number(field("PPid")), name: field("Name"), args, uid, isBusy, ...links }];
  }

  function survey(): Survey {
    const sockets = listeners();
    return { processes: others().flatMap((pid) => describe(pid, sockets)), ports: [...new Set(sockets.values())] };
  }

  return { others, about, survey };
}
