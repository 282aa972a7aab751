import { z } from "zod";
import { pebblehostApi, type PebblehostClient } from "../../../provider/clients/pebblehost";
import { number, text } from "../../../provider/clients/replies";
import {
  consentToDataLoss,
  defineObject,
  ignoringCase,
  inPlace,
  line,
  reference,
  replacesLosingData,
} from "../../../provider/declaration";
import { isKind, outcomeUnknown } from "../../../provider/errors";
import { inRounds } from "../../../provider/http/rounds";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { connectionUrls, databaseOutputsWithPassword } from "../../shared/database";
import { behindPrefix, serverNamed } from "../naming";
import { item, listOf } from "../replies";
import type { GameServer } from "./attributes";
import { onGameServer, serverHoldingData } from "./server";

/** The panel cuts a name to 48 characters, of which its prefix takes up to 17. */
const UNCUT_LENGTH = 31;

const storedDatabase = z
  .object({
    id: text,
    host: z.object({ address: z.string(), port: number }),
    name: z.string(),
    username: z.string(),
    connections_from: z.string(),
    password: z.string().nullish(),
    relationships: z
      .object({ password: item(z.object({ password: z.string() }).nullable()).optional() })
      .optional()
      .catch(undefined),
  })
  .transform(({ id, host, name: database, username, connections_from, password, relationships }) => {
    const { name, spellings } = behindPrefix(database);
    return {
      id,
      stamp: database,
      name,
      aka: { name: spellings },
      allowFrom: connections_from,
      host: host.address,
      port: host.port,
      database,
      username,
      password: relationships?.password?.password || password || undefined,
    };
  });

/** A create or a rotation whose reply, and so whose password, never came. */
const unansweredCall = z.object({ version: z.string().optional(), passwordBefore: z.string().optional() });
type Unanswered = z.output<typeof unansweredCall>;

function noting(memo: { unanswered?: Unanswered }, unanswered: Unanswered): (error: unknown) => never {
  return (error) => {
    if (outcomeUnknown(error)) memo.unanswered = unanswered;
    throw error;
  };
}

const normalizeName = (name: string): string => name.slice(0, UNCUT_LENGTH).toLowerCase();

const listDatabases = (api: PebblehostClient, server: GameServer): Promise<z.output<typeof storedDatabase>[]> =>
  api.send("GET", `${server.path}/databases`, { query: { include: "password" } }, listOf(storedDatabase));

const deleteDatabase = (api: PebblehostClient, server: GameServer, id: string): Promise<unknown> =>
  api.send("DELETE", `${server.path}/databases/${id}`);

/** If the create failed only on the database limit, returns the database being replaced. Otherwise rethrows. */
async function databaseToDeleteFirst(
  api: PebblehostClient,
  server: GameServer,
  old: { server?: string; name?: string } | undefined,
  refusal: unknown,
): Promise<z.output<typeof storedDatabase>> {
  const full = isKind(refusal, "refused") && /over the defined limit/i.test(refusal.details.words ?? "");
  if (!full || old?.name === undefined || !serverNamed([server], old.server ?? "")) throw refusal;
  const held = await listDatabases(api, server);
  const found = held.filter(({ name, aka }) =>
    [name, ...aka.name].map(normalizeName).includes(normalizeName(old.name ?? "")),
  );
  if (!found[0] || found.length > 1 || held.length > (server.attributes.feature_limits?.databases ?? 0)) throw refusal;
  return found[0];
}

const database = defineObject({
  type: "pebblehost:Database",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverHoldingData,
    /** 3 to 48 letters, digits, `-` and `_`. The panel adds a prefix and may cut the end, so only the first 31 count. */
    name: replacesLosingData(
      line(48)
        .min(3)
        .regex(/^[\w-]*$/, "must hold only letters, digits, - and _"),
      { normalize: normalizeName },
    ),
    /** Who may connect: an address, or a pattern such as `203.0.113.%`. A new database takes `%`, which is anyone. */
    allowFrom: replacesLosingData(
      line()
        .regex(/^[\w\-/.%:]*$/, "must be one address or pattern, such as 203.0.113.7, 203.0.113.% or %")
        .optional(),
      { ...ignoringCase, vendorDefault: "%", emptyMeansAnyone: true },
    ),
    /** Any text or number. Each change of it gives the user a new password, at once. */
    passwordVersion: inPlace(reference.optional(), { unreadable: true }),
    /** Allows a change that replaces the database, and so loses what is in it. */
    allowDataLoss: consentToDataLoss(),
  },
  outputs: databaseOutputsWithPassword,
  parent: onGameServer,
  identity: ["name"],
  memo: { unanswered: unansweredCall },

  list: listDatabases,

  compute: connectionUrls,

  async create(api, { name, allowFrom = "%", passwordVersion }, run) {
    const { parent } = run;
    const expendable = run.wanted.allowDataLoss === true ? run.toBeDeleted : undefined;
    const send = (): Promise<z.output<typeof storedDatabase>> =>
      api
        .send("POST", `${parent.path}/databases`, { body: { database: name, remote: allowFrom } }, item(storedDatabase))
        .catch(noting(run.memo, { version: passwordVersion }));
    // The panel checks its limit before it creates a database, so parallel creates could exceed the limit.
    const made = await run.exclusively(`databases ${parent.id}`, () =>
      send().catch(async (error: unknown) => {
        const old = await databaseToDeleteFirst(api, parent, expendable, error);
        run.progress(`the server has room for no more databases, so ${old.database} is deleted first`);
        await inRounds(async () => {
          if ((await listDatabases(api, parent)).some(({ id }) => id === old.id))
            await deleteDatabase(api, parent, old.id);
        });
        return send();
      }),
    );
    run.learn({ password: made.password });
    run.assume(made);
    return made.id;
  },

  async converge(api, { id, password }, { passwordVersion }, run) {
    const { unanswered } = run.memo;
    if (unanswered && password !== undefined) {
      if (password !== unanswered.passwordBefore) run.learn({ password, passwordVersion: unanswered.version });
      delete run.memo.unanswered;
    }
    // If lists hide passwords, a password that was lost with its reply can only be replaced by rotating it.
    if (run.changed("passwordVersion") || run.memo.unanswered) {
      const rotated = await api
        .send("POST", `${run.parent.path}/databases/${id}/rotate-password`, {}, item(storedDatabase))
        .catch(noting(run.memo, { version: passwordVersion, passwordBefore: password }));
      delete run.memo.unanswered;
      run.learn({ password: rotated.password, passwordVersion });
      if (rotated.password !== undefined) run.assume(rotated);
    } else if (password === undefined && run.phase === "adopt") {
      run.progress("the panel does not show this database's password. Change passwordVersion to get a new one");
    }
  },

  delete: (api, { id }, { parent }) => deleteDatabase(api, parent, id),
});

/**
 * A MySQL database and its user, on a game server. The panel picks the password. Deleting it drops the data.
 *
 * @example
 * ```ts
 * const db = new pebblehost.Database("plugins", { server: "1a2b3c4d", name: "plugins" });
 * export const databaseUrl = db.url;
 * ```
 *
 * @importId `1a2b3c4d/plugins`: the server, then the database's name or id.
 */
export class Database extends resourceClass(database) {}
export type DatabaseArgs = ArgsOf<typeof database>;
