import { basename, isAbsolute, relative, sep } from "node:path";

/**
 * A local path as state may hold it: from the project's folder, with forward slashes. Of an absolute path that leads
 * elsewhere only the last name is kept, since the way there differs from machine to machine.
 */
export function portablePath(path: string): string {
  const fromProject = relative("", path);
  const outside = fromProject.split(sep)[0] === ".." || isAbsolute(fromProject);
  return isAbsolute(path) && outside ? `.../${basename(path)}` : fromProject.replaceAll(sep, "/") || ".";
}
