// Uploads what the server lacks, as one archive.
import { createHash } from "node:crypto";
import type { Bundle } from "../../../../provider/bundle/bundle";
import { fileChunks } from "../../../../provider/bundle/folder-source";
import { sizeInWords } from "../../../../provider/bundle/manifest";
import { breather } from "../../../../provider/bundle/source";
import { HostkitError } from "../../../../provider/errors";
import { time } from "../../../../provider/http/time";
import { requireRoom } from "../checks/disk-room";
import type { Ledger } from "../ledger/format";
import { type Build, type DeploySpec, runsCommands } from "../spec";
import type { Target } from "../target";
import { archivePath, type OpenLayer, planLayer } from "./layers";
import { saveList } from "./lists";
import { type Index, Packing } from "./packing";

const REPORT_EVERY_MS = 5000;
const HASHED_BYTES = 256 * 1024;

const nowInSeconds = (): number => Math.floor(time.now() / 1000);
const secondsOf = (name: string): number => Number(name.split("-")[1]);

/** For a site that has no archive to build on. Packing then goes on while the site is being prepared. */
export function packEarly(build: Build): Packing {
  return (build.packing = new Packing(build.bundle, planLayer(build.bundle.manifest, []).index, nowInSeconds()));
}

/**
 * `<release>-<time>`. Its files get that time, so that browsers and PHP see them change. What an earlier attempt left
 * keeps its name, and so its bytes, and its upload is resumed.
 */
function nameFor(id: string, present: string[], ledger: Ledger, seconds = nowInSeconds()): string {
  const releases = [...ledger.releases, ...(ledger.pending ? [ledger.pending.release] : [])];
  const taken = releases.flatMap(({ layers }) => layers.map(({ name }) => name));
  const left = present
    .map((file) => file.replace(/\..*/, ""))
    .find((name) => name.startsWith(`${id}-`) && !taken.includes(name));
  return left ?? `${id}-${Math.max(seconds, ...taken.map((name) => secondsOf(name) + 1))}`;
}

async function hashOf(file: string, size: number): Promise<string> {
  const [hash, breathe] = [createHash("sha1"), breather()];
  for (const chunk of fileChunks(file, size, 0, Buffer.allocUnsafe(HASHED_BYTES))) {
    await breathe();
    hash.update(chunk);
  }
  return hash.digest("hex");
}

interface Archive {
  file: string;
  size: number;
  /** It is worked out while the first chunks travel. */
  sha1: Promise<string>;
}

async function transfer(
  { files, run }: Target,
  { file, size, sha1 }: Archive,
  path: string,
  there: boolean,
): Promise<void> {
  const matches = async (): Promise<boolean> => (await files.sha1(path)) === (await sha1);
  if (there && (await matches())) return;

  let reportAt = time.now() + REPORT_EVERY_MS;
  const report = (sent: number): void => {
    if (time.now() < reportAt) return;
    run.progress(`uploaded ${sizeInWords(sent)} of ${sizeInWords(size)}`);
    reportAt = time.now() + REPORT_EVERY_MS;
  };
  let room = Buffer.alloc(0);
  const slice = (start: number, length: number): Buffer => {
    if (room.length < length) room = Buffer.allocUnsafe(length);
    // The panel answers with the offset that it has reached, so a short read does no harm.
    const [chunk = Buffer.alloc(0)] = fileChunks(file, length, start, room);
    return chunk;
  };
  const arrived = async (): Promise<boolean> => (await files.stat(path)) !== undefined && matches();
  // The panel resumes blindly, so the first try can be spoilt by a part that an earlier run left.
  for (let attempt = 0; attempt < 2; attempt++) {
    await files.upload(path, { size, slice, arrived, report });
    if (await matches()) return;
  }
  throw new HostkitError(
    "refused",
    "The upload arrived damaged, twice.\nCheck the server's disk, and any proxy on the way.",
  );
}

/** A source that has lost its modes must still be able to run its own programs. */
function modesFor(spec: DeploySpec, { modes, unmarkedPrograms }: Bundle): Index["modes"] {
  const programs = runsCommands(spec) ? unmarkedPrograms : [];
  return [...new Map([...modes, ...programs.map((path) => [path, modes.has(path) ? "700" : "755"] as const)])];
}

/** Uploads what `base` does not already hold, and returns the layers that make the release. */
export async function ship(
  { target, spec, ledger, id }: { target: Target; spec: DeploySpec; ledger: Ledger; id: string },
  build: Build,
  base: OpenLayer[],
  present: string[],
  forced?: Set<string>,
): Promise<OpenLayer[]> {
  const { bundle } = build;
  const early = base.length === 0 ? build.packing : undefined;
  if (early) build.packing = undefined;
  const { reused, index: planned } = early
    ? { reused: [], index: early.index }
    : planLayer(bundle.manifest, base, forced);
  const index = { ...planned, modes: modesFor(spec, bundle) };
  const name = nameFor(id, present, ledger, early?.seconds);
  const packing = early?.seconds === secondsOf(name) ? early : new Packing(bundle, index, secondsOf(name));
  try {
    if (packing !== early) await early?.discard();
    const size = await packing.finish(name);
    if (!present.includes(`${name}.zip`)) await requireRoom(target, bundle.manifest, size);
    const count = index.items.filter(([, , sha1]) => sha1 !== "").length;
    if (count > 0)
      target.run.progress(`uploading ${count} ${reused.length > 0 ? "changed " : ""}file(s), ${sizeInWords(size)}`);
    const archive = { file: packing.file, size, sha1: hashOf(packing.file, size) };
    const sent = transfer(target, archive, archivePath(target, `${name}.zip`), present.includes(`${name}.zip`));
    // Both read the archive, so neither may outlast it.
    await Promise.allSettled([sent, archive.sha1]);
    await sent;
    const indexParts = await saveList(target, archivePath(target, name), index);
    return [...reused, { name, sha1: await archive.sha1, index, indexParts }];
  } finally {
    await packing.discard();
  }
}
