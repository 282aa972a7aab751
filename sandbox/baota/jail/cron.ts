// The server's cron, for the files in `/etc/cron.d`. The panel's own jobs never run.
import { type CronFields, parseCron } from "../../core/cron";
import type { Disk } from "../disk/disk";
import { CRON_FOLDER } from "../disk/layout";

const LINE = /^(@reboot|(?:[\d*]\S*\s+)(?:\S+\s+){3}\S+)\s+(\S+)\s+(.*)$/gm;

const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** A script that runs the lines which are due at a boot, or at a time in UTC. It is empty if none is. */
export function dueScript(disk: Disk, when: Date | "boot"): string {
  const folder = disk.at(CRON_FOLDER);
  // As Debian's cron does, it passes over a name with a dot.
  const files = folder.kind() === "directory" ? folder.children().filter(({ name }) => /^[\w-]+$/.test(name)) : [];
  const isDue = (times: string): boolean =>
    when === "boot" ? times === "@reboot" : (parseCron(times.split(/\s+/) as CronFields)?.(when) ?? false);
  return files
    .flatMap((file) => [...file.text().matchAll(LINE)])
    .filter(([, times = ""]) => isDue(times))
    .map(([, , user = "", command = ""]) => {
      // A % ends the command.
      const line = `runuser -u ${quoted(user)} -- sh -c ${quoted(command.replace(/(?<!\\)%.*/, ""))} </dev/null`;
      return when === "boot" ? `${line}\n` : `${line} &\n`;
    })
    .join("");
}
