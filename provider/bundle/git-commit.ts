import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { gitFoldersOf, textOf } from "./git-index";

/** The commit that is checked out in the repository which holds a path, if one does. It needs no git binary. */
export function commitOf(path: string): string | undefined {
  let top = resolve(path);
  for (; !existsSync(join(top, ".git")); top = dirname(top)) if (dirname(top) === top) return undefined;
  const { own, common } = gitFoldersOf(top);
  const head = textOf(own, "HEAD");
  const ref = /^ref: (.+)/.exec(head)?.[1];
  const packed = (): string | undefined =>
    textOf(common, "packed-refs")
      .split("\n")
      .find((line) => line.endsWith(` ${ref}`));
  return /^[0-9a-f]{40,64}/.exec(ref ? textOf(common, ref) || (packed() ?? "") : head)?.[0];
}
