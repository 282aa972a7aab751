import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { isRecord } from "../../../provider/clients/replies";
import { defineSetting, inPlace, textOrNumber } from "../../../provider/declaration";
import { messageOf } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { onGameServer, serverArgument } from "../server/server";
import { canonicalValue, isSecretKey, keyFault, meaningOf, misspelling } from "./keys";
import { FILE, ownKeys, readDocument } from "./owning";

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

const properties = defineSetting({
  type: "pebblehost:Properties",
  api: pebblehostApi,
  evidence: "recorded",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** The keys to own, such as `{ motd: "Welcome", "max-players": 40, pvp: false }`. With a password among them, it is secret. */
    values: inPlace(values, {
      keyed: true,
      normalize: meanings,
      secretIf: (given) => isRecord(given) && Object.keys(given).some(isSecretKey),
    }),
  },
  parent: onGameServer,
  identity: [],
  memo: {
    /** What each of our keys had before. `null` is absent. */
    before: z.record(z.string(), z.string().nullable()),
    /** The keys of `before` that were passed to another resource, with their values at that time. */
    passed: z.record(z.string(), z.string()),
  },

  review({ values = {} }, { warn }) {
    for (const warning of Object.keys(values).map(misspelling)) if (warning) warn("values", warning);
  },

  // Every server has this file, and only the user knows which keys matter, so `discover` does not offer it.
  list: async () => [{ id: FILE, vendorCreated: true }],

  async detail(api, _listed, { parent, wanted }) {
    const document = await readDocument(api, parent);
    const isShown = (key: string): boolean => (wanted.values ? Object.hasOwn(wanted.values, key) : !isSecretKey(key));
    return { values: Object.fromEntries([...document.values].filter(([key]) => isShown(key))) };
  },

  converge: (api, _live, wanted, run) => ownKeys(api, wanted.values, run),

  restore: (api, _live, run) => ownKeys(api, {}, run),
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
