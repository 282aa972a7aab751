import { setImmediate } from "node:timers/promises";
import { refuse } from "../errors";
import { limitHeapGrowthFor } from "./memory";
import { modeOf, type Modes } from "./modes";

/** Within these limits, a zip needs no 64-bit sizes. */
export const MAX_BYTES = 3_000_000_000;
export const MAX_ENTRIES = 200_000;
export const MAX_NAME_BYTES = 255;

/** How long reading may block the event loop. It is short, because one API call needs several turns of the loop. */
const TIME_SLICE_MS = 2;

export type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

/** A folder or a zip, listed but not yet read. */
export interface Source {
  /** Each file's size and each folder's `undefined`, by relative path. */
  sizes: Map<string, number | undefined>;
  /** The targets of the entries that are links. */
  links: Map<string, string>;
  /** Windows, and a zip that was made there, have none. */
  modes: Modes | undefined;
  read(path: string): Chunks;
}

const NEVER_SENT = /(^|\/)(\.git|__MACOSX|\.DS_Store|Thumbs\.db)(\/|$)/;

export function isSystemFile(path: string): boolean {
  return NEVER_SENT.test(path);
}

/** Why a relative path cannot go to a server whose panel pastes names into a root shell, if it cannot. */
export function unsafeName(path: string, folder: boolean): string | undefined {
  const name = path.slice(path.lastIndexOf("/") + 1);
  const hazard = /[`;|<>"\\\p{Cc}\uFFFD]|\$[({]/u.exec(name) ?? (name === path ? /[$&']/.exec(name) : null);
  if (hazard) return `its name holds ${JSON.stringify(hazard[0])}, which is unsafe in the panel's root shell`;
  if (folder && name.endsWith(".")) return "the panel refuses a folder whose name ends in a dot";
  return Buffer.byteLength(name) > MAX_NAME_BYTES ? `its name is longer than ${MAX_NAME_BYTES} bytes` : undefined;
}

export function refuseEntry(path: string, reason: string): never {
  return refuse(`has ${JSON.stringify(path)}, which cannot be deployed: ${reason}`);
}

/** Why the `count`-th entry cannot be sent, if it cannot. A folder has no size. */
export type EntryFault = (path: string, size: number | undefined, count: number) => string | undefined;

/** Collects a source's entries, and refuses as soon as one is unsafe or a limit is passed. */
export class SourceEntries {
  readonly sizes: Source["sizes"] = new Map();
  readonly links: Source["links"] = new Map();
  modes: Source["modes"];
  private bytes = 0;

  constructor(private readonly fault: EntryFault = (path, size) => unsafeName(path, size === undefined)) {}

  addLink(path: string, target: string): void {
    if (!/^[^\p{Cc}\uFFFD]+$/u.test(target)) refuseEntry(path, "it is a link to no valid name. Remove or exclude it");
    this.add(path, 0);
    this.links.set(path, target);
  }

  setMode(path: string, bits: number): void {
    const mode = modeOf(bits, this.sizes.get(path) === undefined);
    this.modes ??= new Map();
    if (mode) this.modes.set(path, mode);
  }

  add(path: string, size: number | undefined): void {
    if (this.sizes.has(path)) {
      if (size === undefined && this.sizes.get(path) === undefined) return;
      refuseEntry(path, "it is there twice");
    }
    const hazard = this.fault(path, size, this.sizes.size + 1);
    if (hazard) refuseEntry(path, `${hazard}. Rename or exclude it`);
    this.sizes.set(path, size);
    limitHeapGrowthFor(this.sizes.size);
    this.bytes += size ?? 0;
    if (this.sizes.size > MAX_ENTRIES) refuseTooMany();
    if (this.bytes > MAX_BYTES) refuse(`is larger than the limit of ${MAX_BYTES / 1e9} GB`);
  }
}

export function refuseTooMany(): never {
  return refuse(`has more than the limit of ${MAX_ENTRIES.toLocaleString("en")} files and folders`);
}

/** Files are read synchronously, which is several times faster. Awaiting this lets API calls go on meanwhile. */
export function breather(): () => Promise<void> | undefined {
  let due = performance.now() + TIME_SLICE_MS;
  return () => {
    if (performance.now() < due) return undefined;
    return setImmediate().then(() => void (due = performance.now() + TIME_SLICE_MS));
  };
}
