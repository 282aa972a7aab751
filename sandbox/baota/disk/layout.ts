export const SITES_FOLDER = "/www/wwwroot";
export const STOP_FOLDER = "/www/server/stop";
export const PANEL_FOLDER = "/www/server/panel";
/** Where `/etc/cron.d` leads, since `/etc` itself is read-only. */
export const CRON_FOLDER = "/var/lib/cron.d";
/** The `PATH` of the scripts that the panel writes. */
export const COMMAND_PATH = "/bin:/sbin:/usr/bin:/usr/sbin:/usr/local/bin:/usr/local/sbin:~/bin";

const SYSTEM_PATH = /^\/(s?bin|dev|etc|lib(32|64)?|proc|usr)(\/|$)/;

/** The jail mounts the system there. Nothing may write to it: the jail's start runs programs from it with full rights. */
export function isSystemPath(path: string): boolean {
  return SYSTEM_PATH.test(path);
}
