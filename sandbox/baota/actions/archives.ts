import { type ArchiveEntry, type Entries, entriesOf, only } from "../archives/entry";
import { Extraction } from "../archives/extraction";
import { readTarGz, writeTarGz } from "../archives/tar";
import { readZip } from "../archives/zip-reader";
import { writeZip } from "../archives/zip-writer";
import { segments } from "../disk/attributes";
import { SITES_FOLDER } from "../disk/layout";
import { DEFAULT_MODES, type Place } from "../disk/place";
import { exceeds, setTreeAccess } from "../disk/tree";
import { attempt } from "../exception";
import { type Actions, type Outcome, type Panel, SHELL_METACHARACTERS } from "../panel";
import type { Params } from "../params";
import { MIB } from "../state";

const V2_INLINE_BYTES = 500 * MIB;

async function unzip(panel: Panel, params: Params): Promise<Outcome> {
  const [sfile, dfile] = [params.text("sfile"), params.text("dfile")];
  const size = panel.disk.at(sfile).info()?.size;
  if (size === undefined) return panel.err("指定压缩包不存在!", "The specified archive does not exist!");
  if (size <= (params.isV2 ? V2_INLINE_BYTES : panel.state.queueAbove.unzipBytes)) {
    const { log, metEncryptedEntry } = await unpack(panel, sfile, dfile);
    panel.disk.at("/tmp/unzip.log").writeWithParents([`Archive:  ${sfile}`, ...log, ""].join("\n"));
    if (metEncryptedEntry) return panel.err("解压密码错误!", "Wrong decompression password!");
    return panel.ok("文件解压成功!", "Uncompression succeeded!");
  }
  const other = JSON.stringify({ dfile, password: params.optional("password") ?? "" });
  panel.tasks.add({ name: panel.say("解压文件", "Decompress the file"), type: "2", shell: sfile, other }, async () => {
    await unpack(panel, sfile, dfile);
  });
  return panel.ok("已将解压任务添加到消息队列!", "Decompression task added to the message queue!");
}

async function unpack(panel: Panel, sfile: string, dfile: string): Promise<Extraction> {
  const destination = panel.disk.at(dfile);
  destination.makeDirectories();
  const namesBefore = new Set(destination.children().map((child) => child.name));
  const extraction = new Extraction(panel, destination);
  await extraction.run(entriesIn(panel, sfile));
  if (`${dfile}/`.startsWith(`${SITES_FOLDER}/`)) {
    panel.passToShell("UnZip", dfile);
    if (panel.isBt) await giveNewEntriesToWww(panel, destination, namesBefore);
    else await setTreeAccess(destination, "www", DEFAULT_MODES, { followLinks: true });
  }
  return extraction;
}

function entriesIn(panel: Panel, sfile: string): Entries {
  const file = panel.disk.at(sfile);
  if (/\.(zip|war)$/.test(sfile)) return readZip(file);
  if (/\.(tar\.gz|tgz)$/.test(sfile)) return readTarGz(file);
  // What the panel does not recognise it takes for `.gz`, and it writes the output to the name less three letters.
  if (!/\.(bz2|rar|7z)$/.test(sfile)) panel.disk.at(sfile.slice(0, -3)).write("");
  return [];
}

/** Baota runs `chown -R` and `chmod -R` on each new name, and misses those that the shell takes apart. */
async function giveNewEntriesToWww(panel: Panel, folder: Place, namesBefore: Set<string>): Promise<void> {
  for (const entry of folder.children().filter((child) => !namesBefore.has(child.name))) {
    panel.passToShell("UnZip", entry.name);
    if (!SHELL_METACHARACTERS.test(entry.name)) await setTreeAccess(entry, "www", { file: 0o755, directory: 0o755 });
  }
}

async function zip(panel: Panel, params: Params): Promise<Outcome> {
  const [path, sfile, dfile] = [params.text("path"), params.text("sfile"), params.text("dfile")];
  const format = params.optional("z_type") ?? "rar";
  const sources = sfile
    .split(",")
    .filter(Boolean)
    .map((name) => ({ name: segments(name).join("/"), place: panel.disk.entryAt(`${path}/${name}`) }));
  const places = sources.map((source) => source.place);
  if (!places.some((place) => place.exists())) return panel.noSuchFile();

  async function* entries(): AsyncGenerator<ArchiveEntry> {
    for (const { name, place } of sources) yield* entriesOf(place, name, format === "zip");
  }
  const work = async (): Promise<void> => void (await attempt(() => pack(panel.disk.at(dfile), format, entries())));
  const { zipBytes, zipFiles } = panel.state.queueAbove;
  if (await exceeds(places, zipBytes, zipFiles)) {
    const other = JSON.stringify({ sfile, dfile, z_type: format });
    panel.tasks.add({ name: panel.say("压缩文件", "Compress files"), type: "3", shell: path, other }, work);
    return panel.ok("已将压缩任务添加到消息队列!", "Compression task added to the message queue!");
  }
  await work();
  return panel.ok("文件压缩成功!", "Compression succeeded!");
}

let scratchFiles = 0;

/** Any format but these two needs a tool that the server lacks, and then nothing is written. */
export async function pack(archive: Place, format: string, entries: Entries): Promise<void> {
  if (format !== "zip" && format !== "tar.gz") return;
  // Written aside, so that an archive inside the folder being packed does not swallow itself.
  const scratch = archive.disk.at(`/tmp/archive-${++scratchFiles}`);
  if (format === "zip") await writeZip(scratch, addedTo(archive, entries));
  else await writeTarGz(scratch, entries);
  scratch.moveTo(archive);
}

/** `zip` updates an archive that exists, and keeps the entries that it does not replace. */
async function* addedTo(archive: Place, entries: Entries): AsyncGenerator<ArchiveEntry> {
  const names = new Set<string>();
  for await (const entry of entries) {
    names.add(entry.name);
    yield entry;
  }
  if (archive.exists()) yield* only(readZip(archive), (entry) => !names.has(entry.name));
}

export const archiveActions: Actions = { writes: { UnZip: unzip, Zip: zip } };
