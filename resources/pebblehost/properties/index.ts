import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { pebblehostApi, type PebblehostClient } from "../../../provider/clients/pebblehost";
import { isRecord } from "../../../provider/clients/replies";
import { defineSetting, inPlace, textOrNumber } from "../../../provider/declaration";
import { messageOf } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { readBytes, walk } from "../files/reading";
import { deleteFiles, uploadOf, writeFile } from "../files/remote";
import { type GameServer, onGameServer, serverArgument } from "../server/server";
import { PropertiesDocument } from "./document";
import { canonicalValue, isSecretKey, keyFault, meaningOf, misspelling } from "./keys";

const FILE = "server.properties";

type Values = Record<string, string>;

const values = z
  .record(
    z.string(),
    z
      .union(
        [z.boolean().transform(String), textOrNumber],
        "must be text, true, false, or a number that JavaScript can write exactly",
      )
      .pipe(z.string().max(32_000)),
  )
  .transform((given, context): Values => {
    const canonical = Object.entries(given).map(([key, text]): [string, string] => {
      try {
        const fault = keyFault(key);
        if (fault) throw new Error(fault);
        return [key, canonicalValue(key, text.replace(/\r\n/g, "\n"))];
      } catch (error) {
        context.addIssue({ code: "custom", path: [key], message: messageOf(error) });
        return [key, text];
      }
    });
    return Object.fromEntries(canonical);
  });

const meanings = (texts: Values): unknown =>
  Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, meaningOf(key, String(text))]));

async function readDocument(api: PebblehostClient, server: GameServer): Promise<PropertiesDocument> {
  const [entry] = await walk(api, server, [FILE]);
  return new PropertiesDocument(entry ? await readBytes(api, server, FILE, entry.size) : Buffer.alloc(0));
}

/** Sets these keys, and removes those that are `null`. */
async function apply(
  api: PebblehostClient,
  server: GameServer,
  document: PropertiesDocument,
  aims: Record<string, string | null>,
): Promise<void> {
  const present = document.values;
  const changes = Object.entries(aims).filter(([key, aim]) => {
    const held = present.get(key);
    return aim === null || held === undefined
      ? (held ?? null) !== aim
      : !isDeepStrictEqual(meaningOf(key, held), meaningOf(key, aim));
  });
  if (changes.length === 0) return;
  const bytes = document.edited(new Map(changes));
  await (bytes.length > 0 ? writeFile(api, server, FILE, uploadOf(bytes)) : deleteFiles(api, server, [], [FILE]));
}

const properties = defineSetting({
  type: "pebblehost:Properties",
  api: pebblehostApi,
  evidence: "recorded",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** The keys to own, such as `{ motd: "Welcome", "max-players": 40, pvp: false }`. With a password among them, it is secret. */
    values: inPlace(values, {
      fold: meanings,
      secretIf: (given) => isRecord(given) && Object.keys(given).some(isSecretKey),
    }),
  },
  parent: onGameServer,
  identity: [],
  memo: {
    /** What each of our keys had before. `null` is absent. */
    before: z.record(z.string(), z.string().nullable()),
  },

  review({ values = {} }, { warn }) {
    for (const warning of Object.keys(values).map(misspelling)) if (warning) warn("values", warning);
  },

  // Every server has one, and only its owner knows which keys matter, so `discover` does not offer it.
  list: async () => [{ id: FILE, stock: true }],

  async detail(api, _listed, { parent, wanted }) {
    const document = await readDocument(api, parent);
    const isShown = (key: string): boolean => (wanted.values ? Object.hasOwn(wanted.values, key) : !isSecretKey(key));
    return { document, values: Object.fromEntries([...document.values].filter(([key]) => isShown(key))) };
  },

  async converge(api, { document }, wanted, { memo, original, parent, progress }) {
    const present = document.values;
    const firstSeen = Object.keys(wanted.values).map((key) => [
      key,
      (memo.before ? undefined : original.values?.[key]) ?? present.get(key) ?? null,
    ]);
    const before: Record<string, string | null> = (memo.before = { ...Object.fromEntries(firstSeen), ...memo.before });
    const dropped = Object.keys(before).filter((key) => !Object.hasOwn(wanted.values, key));
    await apply(api, parent, document, { ...before, ...wanted.values });
    for (const key of dropped) delete before[key];
    if (dropped.length > 0) progress(`put back what ${dropped.join(", ")} had before`);
  },

  restore: (api, { document }, { memo, parent }) => apply(api, parent, document, memo.before ?? {}),
});

/**
 * Owns some keys of a Minecraft server's `server.properties`, and leaves the others alone. The game reads them at its next
 * start, so give `values` to a `Restart`. A key that is dropped or destroyed gets its earlier value back.
 *
 * @example
 * ```ts
 * const server = "1a2b3c4d";
 * const settings = new pebblehost.Properties("main", { server, values: { motd: "Welcome", "max-players": 40 } });
 * new pebblehost.Restart("apply", { server, triggers: [settings.values] });
 * ```
 *
 * @importId `1a2b3c4d/server.properties`: the server, then `server.properties`.
 */
export class Properties extends resourceClass(properties) {}
export type PropertiesArgs = ArgsOf<typeof properties>;
