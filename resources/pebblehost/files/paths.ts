// Paths on a game server, as people write them. Each function that takes typed text throws, with the reason, on a bad one.

/** The names along a path. The console shows the server's folder as /home/container. */
export function namesIn(path: string): string[] {
  return path
    .replace(/^\/home\/container(\/|$)/, "")
    .split(/[\\/]/)
    .filter((name) => name !== "" && name !== ".");
}

/** `.` is the server's own folder. */
export function folderPath(typed: string): string {
  const names = namesIn(typed);
  if (names.includes("..")) throw new Error('must lie inside the server\'s folder, without ".."');
  if (names.some((name) => name !== name.trim())) throw new Error("must have no name that starts or ends with a space");
  return names.join("/") || ".";
}

export function filePath(typed: string): string {
  const path = folderPath(typed);
  if (path === "." || /[\\/]$/.test(typed)) throw new Error("must name a file, such as plugins/Shop/config.yml");
  return path;
}
