// Packs what the server lacks into one archive, and uploads it.
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Bundle } from "../../../provider/bundle/bundle";
import { fileChunks } from "../../../provider/bundle/folder-source";
import { sizeInWords } from "../../../provider/bundle/manifest";
import { breather } from "../../../provider/bundle/source";
import { ZipWriter } from "../../../provider/bundle/zip-writer";
import { HostkitError, refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { archivePath, type Index, type OpenLayer, planLayer } from "./layers";
import { type Ledger, saveList } from "./ledger";
import type { Target } from "./target";

/** Everything in an archive lies in this folder, so that no name of the user's reaches the panel's shell. */
export const WRAPPER = "site";
const REPORT_EVERY_MS = 5000;

/** The last entry of an archive. Once it exists, the unpacking has got to the end. */
export function endMarker(layerName: string): string {
  return `end-${layerName}`;
}

async function pack(target: Target, bundle: Bundle, { items }: Index, name: string, file: string): Promise<number> {
  const zip = new ZipWriter(file, Number(name.split("-")[1]));
  const breathe = breather();
  async function* unchanged(path: string, sha1: string): AsyncGenerator<Buffer> {
    const hash = createHash("sha1");
    for await (const chunk of bundle.read(path)) {
      hash.update(chunk);
      yield chunk;
      await breathe();
    }
    if (hash.digest("hex") !== sha1)
      refuse(`${path} changed while it was being deployed.\nLet the build finish, and run again.`);
  }
  try {
    zip.addFolder(WRAPPER);
    for (const [path, size, sha1] of items) {
      if (sha1 === "") zip.addFolder(`${WRAPPER}/${path}`);
      else await zip.addFile(`${WRAPPER}/${path}`, size, unchanged(path, sha1));
      await target.files.heartbeat();
    }
    await zip.addFile(endMarker(name), 0, []);
    return zip.finish();
  } finally {
    zip.close();
  }
}

/**
 * `<release>-<time>`. Its files get that time, so that browsers and PHP see them change. What an earlier attempt left
 * keeps its name, and so its bytes, and its upload is resumed.
 */
function nameFor(id: string, present: string[], ledger: Ledger): string {
  const releases = [...ledger.releases, ...(ledger.pending ? [ledger.pending.release] : [])];
  const taken = releases.flatMap(({ layers }) => layers.map(({ name }) => name));
  const left = present
    .map((file) => file.replace(/\..*/, ""))
    .find((name) => name.startsWith(`${id}-`) && !taken.includes(name));
  return (
    left ?? `${id}-${Math.max(Math.floor(time.now() / 1000), ...taken.map((name) => Number(name.split("-")[1]) + 1))}`
  );
}

async function transfer(target: Target, file: string, size: number, path: string, there: boolean): Promise<string> {
  const { files, run } = target;
  const hash = createHash("sha1");
  for (const chunk of fileChunks(file, size)) hash.update(chunk);
  const sha1 = hash.digest("hex");
  const matches = async (): Promise<boolean> => (await files.sha1(path)) === sha1;
  if (there && (await matches())) return sha1;

  let reportAt = time.now() + REPORT_EVERY_MS;
  const report = (sent: number): void => {
    if (time.now() < reportAt) return;
    run.progress(`uploaded ${sizeInWords(sent)} of ${sizeInWords(size)}`);
    reportAt = time.now() + REPORT_EVERY_MS;
  };
  const slice = (start: number, length: number): Buffer => {
    // The panel answers with the offset that it has reached, so a short read does no harm.
    const [chunk = Buffer.alloc(0)] = fileChunks(file, length, start, length);
    return chunk;
  };
  const arrived = async (): Promise<boolean> => (await files.stat(path)) !== undefined && matches();
  // The panel resumes blindly, so the first try can be spoilt by a part that an earlier run left.
  for (let attempt = 0; attempt < 2; attempt++) {
    await files.upload(path, { size, slice, arrived, report });
    if (await matches()) return sha1;
  }
  throw new HostkitError(
    "refused",
    "The upload arrived damaged, twice.\nCheck the server's disk, and any proxy on the way.",
  );
}

/** Uploads what `base` does not already hold, and returns the layers that make the release. */
export async function ship(
  target: Target,
  ledger: Ledger,
  id: string,
  bundle: Bundle,
  base: OpenLayer[],
  present: string[],
): Promise<OpenLayer[]> {
  const { reused, index } = planLayer(bundle.manifest, base);
  const name = nameFor(id, present, ledger);
  const scratch = mkdtempSync(join(tmpdir(), "hostkit-"));
  try {
    const file = join(scratch, "release.zip");
    const size = await pack(target, bundle, index, name, file);
    const count = index.items.filter(([, , sha1]) => sha1 !== "").length;
    if (count > 0)
      target.run.progress(`uploading ${count} ${reused.length > 0 ? "changed " : ""}file(s), ${sizeInWords(size)}`);
    const sha1 = await transfer(
      target,
      file,
      size,
      archivePath(target, `${name}.zip`),
      present.includes(`${name}.zip`),
    );
    return [...reused, { name, sha1, index, indexParts: await saveList(target, archivePath(target, name), index) }];
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
