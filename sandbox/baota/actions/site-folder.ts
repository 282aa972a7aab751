import { DEFAULT_MODES, type Place } from "../disk/place";
import { setTreeAccess, walk } from "../disk/tree";
import type { Outcome, Panel } from "../panel";

export const USER_INI = ".user.ini";

const FORBIDDEN = "/www /usr / /dev /home /media /mnt /opt /tmp /var".split(" ");
const FORBIDDEN_TREES = [
  ..."/www/.Recycle_bin/ /www/backup/ /www/php_session/ /www/wwwlogs/ /www/server/ /etc/ /usr/ /var/ /boot/".split(" "),
  ..."/proc/ /sys/ /tmp/ /root/ /lib/ /bin/ /sbin/ /run/ /lib64/ /lib32/ /srv/".split(" "),
];

export function sitePathRefusal(panel: Panel, path: string): Outcome | undefined {
  if (/ |\.$/.test(path) || !path.startsWith("/"))
    return panel.err("网站目录格式不正确", "The site directory is not valid");
  const isForbidden =
    [...FORBIDDEN, "/www/wwwroot"].includes(path) || FORBIDDEN_TREES.some((tree) => `${path}/`.startsWith(tree));
  if (!isForbidden) return undefined;
  const listed = [...FORBIDDEN, ...FORBIDDEN_TREES].join("<br>");
  return panel.err(
    `请不要将网站根目录设置到以下关键目录中: <br>${listed}`,
    `Please do not set the website root directory to the system main directory:<br> ${listed}`,
  );
}

/** Puts the stock files into a new site's folder, and keeps what is there. */
export async function furnish(panel: Panel, path: string): Promise<void> {
  const folder = panel.disk.at(path);
  folder.makeDirectories();
  folder.setAccess({ owner: "www", mode: 0o755 });
  for await (const { place, info } of walk(folder))
    if (place.name === USER_INI && info.kind === "file") removeUserIni(place.parent);
  if (panel.isBt) await setTreeAccess(folder, "www", DEFAULT_MODES);
  const stockFiles = {
    "index.html": `<!doctype html><h1>${panel.say("恭喜, 站点创建成功！", "Congratulations, the site is created successfully!")}</h1>`,
    "404.html": "<!doctype html><h1>404 Not Found</h1>",
    ".htaccess": " ",
    ...(!panel.isBt && { "502.html": "<!doctype html><h1>502 Bad Gateway</h1>" }),
  };
  for (const [name, content] of Object.entries(stockFiles)) {
    const file = folder.child(name);
    if (file.exists()) continue;
    file.write(content);
    file.setAccess({ owner: "www" });
  }
  writeUserIni(folder, path);
}

export function writeUserIni(folder: Place, sitePath: string): void {
  removeUserIni(folder);
  const file = folder.child(USER_INI);
  file.writeWithParents(`open_basedir=${sitePath}/:/tmp/`);
  file.setImmutable(true);
}

export function removeUserIni(folder: Place): void {
  const file = folder.child(USER_INI);
  file.setImmutable(false);
  if (file.exists()) file.remove();
}

/** If the new folder does not exist, the file stays behind. */
export function moveUserIni(from: Place, to: Place): void {
  const file = from.child(USER_INI);
  if (from.path === to.path || !file.exists() || to.kind() !== "directory") return;
  removeUserIni(to);
  file.setImmutable(false);
  file.moveTo(to.child(USER_INI));
  to.child(USER_INI).setImmutable(true);
}
