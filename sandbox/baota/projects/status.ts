import type { JailProcess } from "../jail/orders";
import type { Panel } from "../panel";
import { runningProcesses } from "./processes";
import type { ListedProject } from "./project";

export type Status = Record<string, unknown> & { load_info?: object };

function loadOf({ pid, ppid, name, args, uid, ports }: JailProcess): object {
  const connections = ports.map((local_port) => ({ local_port, status: "LISTEN" }));
  return { name, pid, ppid, user: uid === 0 ? "root" : "www", exe: args.join(" "), connections };
}

/** A project's row, with what runs for it. */
export function statusOf(panel: Panel, listed: ListedProject, all: JailProcess[]): Status {
  const { config } = listed.project;
  const running = runningProcesses(panel, listed, all);
  const listen = [...new Set(running.flatMap(({ ports }) => ports))];
  return {
    ...listed.site,
    index: null,
    edate: "0000-00-00",
    ...(panel.isBt ? { rname: "", stop: "" } : { service_type: "", parent_id: 0 }),
    project_config: config,
    run: running.length > 0,
    load_info: Object.fromEntries(running.map((process) => [process.pid, loadOf(process)])),
    ssl: -1,
    listen,
    // It is also true when nothing listens.
    listen_ok: listen.length === 0 || listen.includes(config.port),
  };
}
