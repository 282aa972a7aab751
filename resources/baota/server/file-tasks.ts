// Changes to files, each as a script and as calls.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ZipWriter } from "../../../provider/bundle/zip-writer";
import { refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { isPlainPath } from "../files/paths";
import type { RemoteFiles } from "../files/remote-files";
import { script } from "./script";
import type { ServerTask } from "./tasks";

export function writing(path: string, text: string): ServerTask {
  return {
    script: script("write-file", { FILE: path, TEXT: text }),
    byCalls: (files) => files.writeText(path, text),
  };
}

export function renaming(from: string, to: string): ServerTask {
  return { script: script("rename", { FROM: from, TO: to }), byCalls: (files) => files.rename(from, to) };
}

/** Only for files of ours, since a job deletes for good, and not into the panel's recycle bin. */
export function removing(paths: string[], byCalls: (path: string, files: RemoteFiles) => Promise<unknown>): ServerTask {
  return {
    script: paths.length > 0 ? script("remove", { print_paths: paths }) : ":",
    async byCalls(files) {
      for (const path of paths) await byCalls(path, files);
    },
  };
}

export function restricting(paths: string[], owner: "www" | "root", mode: "600" | "700"): ServerTask {
  return {
    script: script("restrict", { OWNER: owner, MODE: mode, PATHS: paths }),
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

/** Makes links under `root`, at paths that are free. Without a job, it writes a scratch file at `zip`. */
export function linking(root: string, links: [path: string, target: string][], zip: string): ServerTask {
  const inputs = { ROOT: root, print_paths: links.map(([path]) => path), print_paths_and_targets: links.flat() };
  return {
    script: links.length > 0 ? script("link", inputs) : ":",
    expectedMs: links.length,
    byCalls: async (files) => links.length > 0 && unpackLinks(files, root, links, zip),
  };
}

/** Copies what `to` lacks of `from`, if that exists, and overwrites nothing. */
export function filling(from: string, to: string): ServerTask {
  return { script: script("fill", { FROM: from, TO: to }), byCalls: (files) => files.copyMissing(from, to) };
}
