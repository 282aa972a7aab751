import fs from "node:fs";
import { dirname, join } from "node:path";
import type { Disk } from "../disk/disk";
import { DEVICES, writeSystemFiles } from "./system-files";

const FROM_HOST = ["/usr", "/sbin", "/lib", "/lib32", "/lib64", "/etc/alternatives", "/etc/ld.so.cache"];
const CAPABILITIES = "-all,+chown,+dac_override,+fowner,+fsetid,+setuid,+setgid,+kill";
const NAMESPACES = ["--mount", "--pid", "--net", "--ipc", "--uts"];
const SYSTEM_PATH = "/bin:/sbin:/usr/bin:/usr/sbin";

/**
 * Runs as the first process of the new namespaces, and stops at the first step that fails.
 * `/bin` is a folder of links, so that our `node` and the stand-ins come first on the panel's PATH.
 * The last bash stays as process 1, because it reaps orphans and Node does not.
 */
const SET_UP = `set -eu
umask 022
system=$1 root=$2 node=$3
shift 3
ip link set lo up
echo 80 >/proc/sys/net/ipv4/ip_unprivileged_port_start
mount -n --all --fstab "$system/fstab"
cd "$root"
ln -s /usr/bin/* bin
cp -p --remove-destination "$system"/bin/* bin
mount -n -o bind,ro,nosuid,nodev "$node" bin/node
mount -n -o remount,bind,ro,nosuid,nodev "$root/bin"
for path in bin bin/node sbin lib usr etc etc/alternatives etc/ld.so.cache dev proc/sys/kernel/core_pattern; do
  if [ -w $path ]; then echo "/$path is still writable" >&2; exit 1; fi
done
pivot_root . .
umount -n -l .
cd /
unset OLDPWD
exec setpriv --no-new-privs --inh-caps=-all --bounding-set=${CAPABILITIES} -- \\
  bash -c '"$@"; exit' init "$@" </dev/null >/dev/null
`;

export interface Launch {
  file: string;
  args: string[];
  options: { cwd: string; env: Record<string, string> };
}

/** How to start a program that has the server's folder as its root, and can reach nothing else. */
export function confined(disk: Disk, program: string[]): Launch {
  const root = disk.realRoot;
  const system = join(dirname(root), "system");
  const hasOneUid = !disk.carriesOwners;
  if (!fs.existsSync(system)) {
    writeSystemFiles(system, hasOneUid);
    fs.writeFileSync(join(system, "fstab"), mountTable(system, root));
  }
  const namespaces = hasOneUid ? ["--user", "--map-root-user", ...NAMESPACES] : NAMESPACES;
  const unshare = ["unshare", ...namespaces, "--propagation", "private", "--mount-proc", "--fork", "--kill-child"];
  // Given a socket as its input, bash would otherwise read the user's .bashrc.
  const setUp = ["bash", "--norc", "-c", SET_UP, "jail", system, root, process.execPath];
  return {
    file: "setpriv",
    args: ["--pdeathsig", "KILL", "--", ...unshare, "--", ...setUp, ...program],
    options: { cwd: "/", env: { PATH: SYSTEM_PATH, HOME: "/root", USER: "root", LANG: "C.UTF-8" } },
  };
}

function mountTable(system: string, root: string): string {
  const readOnly = "bind,ro,nosuid,nodev,X-mount.mkdir";
  const mounts = [
    [root, root, "none", "bind,nosuid,nodev"],
    [`${system}/etc`, `${root}/etc`, "none", readOnly],
    [`${system}/dev`, `${root}/dev`, "none", readOnly],
    ...FROM_HOST.filter((path) => fs.existsSync(path)).map((path) => [path, root + path, "none", readOnly]),
    // A device can still be written to, but its owner and mode, which are the host's, cannot be changed.
    ...DEVICES.map((name) => [`/dev/${name}`, `${root}/dev/${name}`, "none", "bind,ro,nosuid,noexec"]),
    ["proc", `${root}/proc`, "proc", "ro,nosuid,nodev,noexec,X-mount.mkdir"],
    ["bin", `${root}/bin`, "tmpfs", "mode=755,nosuid,nodev,X-mount.mkdir"],
  ];
  const escaped = (field: string): string =>
    field.replace(/[ \t\n\\]/g, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return mounts.map((fields) => `${fields.map(escaped).join(" ")}\n`).join("");
}
