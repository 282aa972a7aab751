import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { MIB } from "../state";

const SYSTEM = "Debian GNU/Linux 12 (bookworm) x86_64(Py3.11.2)";
const MEMORY = { memTotal: 4096, memFree: 2900, memBuffers: 40, memCached: 700, memRealUsed: 456 };
const UNFINISHED = -3;

function identity(panel: Panel): object {
  return { version: panel.version, system: SYSTEM, time: panel.say("1天", "1 Day(s)") };
}

/** aaPanel passes on what `df -h` prints, and Baota formats the sizes itself. */
function diskInfo({ isBt, state: { freeDiskBytes = 36 * 1024 * MIB } }: Panel): object[] {
  const shown = (bytes: number): string => {
    const power = Math.min(3, Math.floor(Math.log2(bytes || 1) / 10));
    const [amount, unit] = [bytes / 1024 ** power, ["", "K", "M", "G"][power]];
    return isBt ? `${amount.toFixed(2)} ${unit}B` : `${Math.ceil(amount)}${unit}`;
  };
  const total = 40 * 1024 * MIB;
  const inodes = [2_621_440, 121_440, 2_500_000].map((count) => (isBt ? count : String(count)));
  const size = [...[total, total - freeDiskBytes, freeDiskBytes].map(shown), "10%"];
  return [{ filesystem: "/dev/vda1", type: "ext4", path: "/", size, inodes: [...inodes, "5%"] }];
}

function systemTotal(panel: Panel): object {
  return { ...MEMORY, cpuNum: 2, cpuRealUsed: 0.5, isuser: 1, isport: true, ...identity(panel) };
}

function network(panel: Panel): object {
  const { sites, ftpUsers, databases } = panel.state;
  const traffic = { upTotal: 0, downTotal: 0, up: 0, down: 0, upPackets: 0, downPackets: 0 };
  return {
    ...identity(panel),
    ...traffic,
    title: panel.say("宝塔Linux面板", "aaPanel Linux panel"),
    network: { lo: traffic },
    cpu: [0.5, 2],
    load: { one: 0, five: 0, fifteen: 0 },
    mem: MEMORY,
    disk: [{ path: "/", size: ["40G", "4G", "36G", "10%"] }],
    site_total: sites.length,
    ftp_total: ftpUsers.length,
    database_total: databases.length,
  };
}

/** A refusal that quotes `nginx -t`, if the config is invalid. */
export function configRefusal(panel: Panel): Outcome | undefined {
  const output = panel.nginx.test()?.replaceAll("\n", "<br>");
  if (!output) return undefined;
  const quote = `<br><a style="color:red;">${output}</a>`;
  return panel.err(
    `检测到配置文件有错误,请先排除后再操作${quote}`,
    `Errors detected in the configuration file${quote}`,
  );
}

function serviceAdmin(panel: Panel, params: Params): Outcome {
  if (params.text("name") === "nginx" && ["reload", "restart", "start"].includes(params.text("type"))) {
    const refusal = configRefusal(panel);
    if (refusal && !String(refusal.msg).includes("proxy")) return refusal;
    panel.nginx.reload();
  }
  return panel.ok("执行成功!", "Executed successfully!");
}

function taskList(panel: Panel, params: Params): object[] {
  const status = params.has("status") ? params.integer("status") : undefined;
  const id = panel.isBt ? params.integer("task_id", 0) : 0;
  return panel.tasks
    .poll()
    .filter((task) => (status === UNFINISHED ? task.status !== 1 : task.status === (status ?? task.status)))
    .filter((task) => !id || task.id === id)
    .slice(0, 10)
    .map((task) => ({ ...task, log: "" }));
}

export const systemActions: Actions = {
  reads: { GetSystemTotal: systemTotal, GetNetWork: network, GetDiskInfo: diskInfo },
  writes: { ServiceAdmin: serviceAdmin },
};

export const taskActions: Actions = { reads: { get_task_lists: taskList } };
