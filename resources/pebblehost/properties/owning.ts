// Sets the keys that a resource owns. A key that it drops gets its earlier value back, or passes to a new owner.
import { isDeepStrictEqual } from "node:util";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { readBytes, walk } from "../files/reading";
import { deleteFiles, uploadOf, writeFile } from "../files/remote";
import type { GameServer } from "../server/attributes";
import { PropertiesDocument } from "./document";
import { meaningOf } from "./keys";

export const FILE = "server.properties";

/** `null` is a key that is absent. */
type Keys = Record<string, string | null>;

interface Memo {
  before?: Keys;
  passed?: Record<string, string>;
}

interface OwningRun {
  phase: string;
  parent: GameServer;
  memo: Memo;
  inherited: Memo[];
  partsOfOthers: ReadonlyMap<string, unknown>;
  exclusively<T>(key: string, task: () => Promise<T>): Promise<T>;
  progress(message: string): void;
}

export async function readDocument(api: PebblehostClient, server: GameServer): Promise<PropertiesDocument> {
  const [entry] = await walk(api, server, [FILE]);
  return new PropertiesDocument(entry ? await readBytes(api, server, FILE, entry.size) : Buffer.alloc(0));
}

function meansTheSame(key: string, held: string | undefined, target: string | null): boolean {
  if (target === null || held === undefined) return (held ?? null) === target;
  return isDeepStrictEqual(meaningOf(key, held), meaningOf(key, target));
}

async function write(
  api: PebblehostClient,
  server: GameServer,
  document: PropertiesDocument,
  targets: Keys,
): Promise<void> {
  const present = document.values;
  const changes = Object.entries(targets).filter(([key, target]) => !meansTheSame(key, present.get(key), target));
  if (changes.length === 0) return;
  const bytes = document.edited(new Map(changes));
  await (bytes.length > 0 ? writeFile(api, server, FILE, uploadOf(bytes)) : deleteFiles(api, server, [], [FILE]));
}

/** The original values in a memo. A key that was passed on and has changed since is left out as out of date. */
function originalsIn({ before = {}, passed = {} }: Memo, present: Map<string, string>): [string, string | null][] {
  return Object.entries(before).filter(
    ([key]) => !Object.hasOwn(passed, key) || meansTheSame(key, present.get(key), passed[key] ?? null),
  );
}

async function ownKeysNow(api: PebblehostClient, wanted: Record<string, string>, run: OwningRun): Promise<void> {
  const { memo, inherited, partsOfOthers, parent } = run;
  const document = await readDocument(api, parent);
  const present = document.values;
  const isWanted = (key: string): boolean => Object.hasOwn(wanted, key);
  const before: Keys = Object.fromEntries([
    ...Object.keys(wanted).map((key) => [key, present.get(key) ?? null]),
    ...inherited.flatMap((other) => originalsIn(other, present)).filter(([key]) => isWanted(key)),
    ...originalsIn(memo, present),
  ]);
  const dropped = Object.keys(before).filter((key) => !isWanted(key));
  const putBack = dropped.filter((key) => !partsOfOthers.has(`values.${key}`));
  const passed = Object.fromEntries(
    dropped
      .filter((key) => !putBack.includes(key))
      .map((key) => [key, String(partsOfOthers.get(`values.${key}`) ?? present.get(key) ?? "")]),
  );

  // Keep the original of a passed key here too, because its new owner may still fail.
  Object.assign(memo, { before, passed: undefined });
  await write(api, parent, document, { ...before, ...passed, ...wanted });
  for (const key of putBack) delete before[key];
  if (dropped.length > putBack.length) memo.passed = passed;
  if (putBack.length > 0 && run.phase !== "delete") run.progress(`put back what ${putBack.join(", ")} had before`);
}

/** Several resources can each own some keys of the one file, so they take turns, and each reads it anew. */
export function ownKeys(api: PebblehostClient, wanted: Record<string, string>, run: OwningRun): Promise<void> {
  return run.exclusively(`${FILE} ${run.parent.id}`, () => ownKeysNow(api, wanted, run));
}
