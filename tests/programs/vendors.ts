// What the simulators hold of the model's things, read from their own state, and what they should hold.
import type { Sandbox } from "../../sandbox";
import { visit } from "../support/baota";
import type { Kind, Model } from "./model";

export const DIALECTS = {
  lunanode: { duplicateRecord: "refused" },
  panelica: { duplicateRecord: "refused" },
  baota: { commands: false },
} as const;

const FOREIGN_FILES = { "plugins/theirs.jar": "theirs", "plugins/Shop/data.db": "theirs" };

/** Things beside the program's that nothing may touch. */
export function addForeignFiles({ pebblehost }: Sandbox) {
  for (const [path, text] of Object.entries(FOREIGN_FILES)) pebblehost.writeFile(`/${path}`, text);
}

export async function heldBy(sandbox: Sandbox) {
  const { lunanode, panelica, baota, pebblehost } = sandbox;
  const own = (rows: Map<unknown, { stock?: boolean }>, column) =>
    [...rows.values()].flatMap((row) => (row.stock ? [] : row[column])).sort();
  const files = [...pebblehost.server.files].filter(
    ([path, { content }]) => content && !/\.properties$|hostkit/.test(path),
  );
  const lines = String(pebblehost.readFile("/server.properties")).split("\n");
  const pages = baota.state.sites.map(async ({ name }) => [name, (await visit(sandbox, "/", name)).text]);
  return {
    mailbox: own(lunanode.state.mailboxes as never, "name"),
    database: baota.state.databases.map(({ ps }) => ps),
    site: Object.fromEntries(await Promise.all(pages)),
    lunanode: own(lunanode.state.records, "data"),
    panelica: own(panelica.state.records, "content"),
    keys: Object.fromEntries(lines.filter((line) => /^[^#]+=/.test(line)).map((line) => line.trim().split(/=(.*)/, 2))),
    settings: { name: pebblehost.server.name, description: pebblehost.server.description },
    files: Object.fromEntries(files.map(([path, { content }]) => [path.slice(1), String(content)])),
  };
}

export type Held = Awaited<ReturnType<typeof heldBy>>;

/** `untouched` is what they held before the first run. */
export function expectedOf(model: Model, untouched: Held): Held {
  const of = (kind: Kind) => model.filter((declared) => declared.kind === kind).map(({ items }) => items);
  const values = (kind: Kind) => [...(untouched[kind] as string[]), ...of(kind).flatMap(Object.values)].sort();
  const merged = (kind: Kind) => Object.assign({}, untouched[kind], ...of(kind));
  return {
    ...{ mailbox: values("mailbox"), database: values("database") },
    ...{ lunanode: values("lunanode"), panelica: values("panelica") },
    ...{ keys: merged("keys"), settings: merged("settings"), files: merged("files") },
    site: Object.fromEntries(of("site").map(({ domain, page }) => [domain, page])),
  };
}

/** The objects that hold data, each with its id, which a new object would not have. */
export function dataIn({ lunanode, baota }: Sandbox): Record<string, unknown> {
  return Object.fromEntries([
    ...[...lunanode.state.mailboxes.values()].map(({ name, id, password }) => [`mailbox ${name}`, [id, password]]),
    ...baota.state.databases.map(({ id, password }) => ["database", [id, password]]),
    ...baota.state.sites.map(({ name, id }) => [`site ${name}`, id]),
  ]);
}

export function dataDeclaredBy(model: Model) {
  const keyOf = ({ kind, items }) =>
    ({ mailbox: `mailbox ${items.username}`, database: "database", site: `site ${items.domain}` })[kind] ?? [];
  return model.flatMap(keyOf);
}
