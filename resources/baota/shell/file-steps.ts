// Changes to files, each as a script and as calls.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parentOf } from "../../../provider/bundle/manifest";
import { ZipWriter } from "../../../provider/bundle/zip-writer";
import { refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { isPlainPath } from "../files/paths";
import type { RemoteFiles } from "../files/remote-files";
import { printing, printingList, quote } from "./quote";
import type { Step } from "./steps";

export function writing(path: string, text: string): Step {
  return {
    script: `rm -f ${quote(path)}; ${printing(text)} >${quote(path)}; chown -h www:www ${quote(path)}`,
    byCalls: (files) => files.writeText(path, text),
  };
}

export function renaming(from: string, to: string): Step {
  return { script: `mv -T ${quote(from)} ${quote(to)}`, byCalls: (files) => files.rename(from, to) };
}

/** For what is ours alone: a job deletes for good, and not into the panel's recycle bin. */
export function removing(paths: string[], byCalls: (path: string, files: RemoteFiles) => Promise<unknown>): Step {
  return {
    script: paths.length > 0 ? `${printingList(paths)} | xargs -0 rm -rf --` : ":",
    async byCalls(files) {
      for (const path of paths) await byCalls(path, files);
    },
  };
}

export function restricting(paths: string[], owner: "www" | "root", mode: "600" | "700"): Step {
  const all = paths.map(quote).join(" ");
  return {
    script: paths.length > 0 ? `chown -h ${owner}:${owner} ${all}; chmod ${mode} ${all}` : ":",
    async byCalls(files) {
      for (const path of paths) await files.setAccess(path, owner, mode);
    },
  };
}

/** The panel's own call makes only absolute links to what exists, so without a job they come out of a zip. */
async function unpackLinks(files: RemoteFiles, root: string, links: [string, string][], zip: string): Promise<void> {
  const odd = links.find(([path]) => !isPlainPath(path.replace(/\/.*|[^ -~]/g, "_")));
  if (odd) refuse(`The link ${JSON.stringify(odd[0])} needs a plainer name on a panel that does not allow commands.`);
  const scratch = mkdtempSync(join(tmpdir(), "hostkit-"));
  const writer = new ZipWriter(join(scratch, "links.zip"), Math.floor(time.now() / 1000));
  try {
    for (const [path, target] of links) writer.addLink(path, target);
    writer.finish();
    await files.writeText(zip, readFileSync(join(scratch, "links.zip")));
  } finally {
    writer.close();
    rmSync(scratch, { recursive: true, force: true });
  }
  await files.unpack(zip, root);
}

/** Links under `root`, where nothing is yet. `zip` is a path that it may use. */
export function linking(root: string, links: [path: string, target: string][], zip: string): Step {
  const each = `while IFS= read -rd '' path && IFS= read -rd '' target; do ln -sT -- "$target" "./$path"; done`;
  const owning = `${printingList(links.map(([path]) => `./${path}`))} | xargs -0 chown -h www:www`;
  return {
    script: links.length > 0 ? `cd ${quote(root)}\n${printingList(links.flat())} | ${each}\n${owning}` : ":",
    expectedMs: links.length,
    byCalls: async (files) => links.length > 0 && unpackLinks(files, root, links, zip),
  };
}

/** Copies through a name of its own, so that a file is never there by half. */
const FILL = `shopt -s dotglob nullglob
fill() {
  local entry
  if [ -d "$1" ] && [ -d "$2" ]; then
    [ "$1" -ef "$2" ] || for entry in "$1"/*; do [ -L "$entry" ] && [ -e "$2/\${entry##*/}" ] || fill "$entry" "$2/\${entry##*/}"; done
  elif [ -e "$1" ] && [ ! -e "$2" ] && [ ! -L "$2" ]; then
    part=\${2%/*}/.hostkit-part
    rm -rf "$part"
    cp -RpL "$1" "$part" 2>/dev/null || { rm -rf "$part"; cp -a "$1" "$part"; }
    chown -hR www:www "$part"
    mv -T "$part" "$2"
  fi
}`;

/** Copies what `to` lacks of `from`, if that exists, and overwrites nothing. */
export function filling(from: string, to: string): Step {
  const parent = quote(parentOf(to));
  return {
    script: `[ -e ${quote(from)} ] || exit 0\n[ -d ${parent} ] || { mkdir -p ${parent}; chown www:www ${parent}; }\n${FILL}\nfill ${quote(from)} ${quote(to)}`,
    byCalls: (files) => files.copyMissing(from, to),
  };
}
