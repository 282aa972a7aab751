import fs from "node:fs";
import { dirname, join } from "node:path";
import { WWW_UID } from "../disk/access";
import { CRON_FOLDER } from "../disk/layout";

const ETC = {
  passwd: `root:x:0:0:root:/root:/bin/bash\nwww:x:${WWW_UID}:${WWW_UID}::/home/www:/sbin/nologin\n`,
  group: `root:x:0:\nwww:x:${WWW_UID}:\n`,
  hosts: "127.0.0.1 localhost\n",
  "nsswitch.conf": "passwd: files\ngroup: files\nhosts: files\n",
  "login.defs": "",
  "pam.d/other": "auth required pam_rootok.so\naccount required pam_permit.so\nsession required pam_permit.so\n",
  "ld.so.cache": "",
};

/** For a jail that has only one uid. */
const STAND_INS = {
  runuser: `#!/bin/sh
[ "$1" = -u ] || { echo "runuser: without root, the sandbox has only runuser -u USER" >&2; exit 1; }
id -u "$2" >/dev/null || exit 1
export USER="$2" LOGNAME="$2"
shift 2
[ "$1" != -- ] || shift
exec "$@"
`,
  chown: `#!/bin/bash
for word; do
  shift
  if [[ $word != -* && ! $owner ]]; then owner=$word word=0:0; fi
  set -- "$@" "$word"
done
exec /usr/bin/chown "$@"
`,
};

export const DEVICES = ["null", "zero", "random", "urandom"];
const DEVICE_LINKS = { fd: "", stdin: "/0", stdout: "/1", stderr: "/2" };

/** Writes the jail's `/etc`, its `/dev` and its own part of `/bin`. An empty file is a place for a mount. */
export function writeSystemFiles(folder: string, hasOneUid: boolean): void {
  const makeFolder = (path: string): void => {
    fs.mkdirSync(join(folder, path), { recursive: true });
    fs.chmodSync(join(folder, path), 0o755);
  };
  const write = (path: string, text: string, mode = 0o644): void => {
    makeFolder(dirname(path));
    fs.writeFileSync(join(folder, path), text);
    fs.chmodSync(join(folder, path), mode);
  };
  for (const [name, text] of Object.entries(ETC)) write(`etc/${name}`, text);
  makeFolder("etc/alternatives");
  fs.symlinkSync(CRON_FOLDER, join(folder, "etc/cron.d"));
  for (const name of DEVICES) write(`dev/${name}`, "");
  for (const [name, ending] of Object.entries(DEVICE_LINKS))
    fs.symlinkSync(`/proc/self/fd${ending}`, join(folder, "dev", name));
  write("bin/node", "");
  if (hasOneUid) for (const [name, text] of Object.entries(STAND_INS)) write(`bin/${name}`, text, 0o755);
}
