// Programs as a model that random edits work on. It knows nothing of how the provider carries them out.
import fc from "fast-check";
import * as panelica from "../resources/panelica/steps";
import { panel } from "../resources/pebblehost/steps";
import { deployment, site } from "../support/baota";
import { ref, type Step } from "../support/program";
import { record, stepsOf, zone } from "../support/steps";

export type Kind = "mailbox" | "database" | "site" | "lunanode" | "panelica" | "keys" | "settings" | "files";

/** One resource, or for a site two. `items` are the things that it declares, each under a key that no other has. */
export interface Declared {
  name: string;
  kind: Kind;
  items: Record<string, string>;
  /** For files: the path of a Folder. Without one, it is a File. */
  root?: string;
  /** The name that it had before a rename, until a run has succeeded. */
  formerly?: string;
}

export type Model = Declared[];

export const FIRST: Model = [
  { name: "mail", kind: "mailbox", items: { username: "info" } },
  { name: "db", kind: "database", items: { remark: "first" } },
  { name: "web", kind: "site", items: { domain: "shop.example.com", page: "Shop" } },
  ...[1, 2].flatMap((last): Model => [
    { name: `luna${last}`, kind: "lunanode", items: { value: `203.0.113.${last}` } },
    { name: `pane${last}`, kind: "panelica", items: { value: `203.0.113.${last}` } },
  ]),
  { name: "keys", kind: "keys", items: { motd: "Ours", "max-players": "40", "plugin-key": "on" } },
  { name: "settings", kind: "settings", items: { name: "Ours", description: "About us" } },
  { name: "files", kind: "files", root: "plugins", items: { "plugins/a.jar": "a", "plugins/Shop/config.yml": "b" } },
  { name: "notice", kind: "files", items: { "notice.txt": "c" } },
];

const mailbox = stepsOf("lunanode:Mailbox", { domain: ref("post", "name"), allowDataLoss: true });
const database = stepsOf("baota:Database", { name: "shop" });

export const BASE = [zone("zone"), stepsOf("lunanode:EmailDomain")("post", { name: "example.com" }), ...panelica.base];

export function stepsFor({ name, kind, items, root, formerly }: Declared, source, aliased: string[]): Step[] {
  const opts = (suffix = "") =>
    formerly && aliased.includes(name + suffix) ? { aliases: [{ name: formerly + suffix }] } : undefined;
  const inFolder = Object.entries(items).map(([path, text]) => [path.slice(root ? root.length + 1 : 0), text]);
  const steps = {
    mailbox: () => mailbox(name, items, opts()),
    database: () => database(name, items, opts()),
    site: () => [
      site(`${name}-site`, { domain: items.domain }, opts("-site")),
      deployment(name, { site: ref(`${name}-site`, "name"), source: source({ "index.html": items.page }) }, opts()),
    ],
    lunanode: () => record(name, { ...items, zone: ref("zone", "name") }),
    panelica: () => panelica.record(name, { ...items, zone: ref("site", "name") }),
    keys: () => panel.properties(name, { values: items }),
    settings: () => panel.settings(name, items),
    files: () =>
      root === undefined
        ? panel.file(name, { path: Object.keys(items)[0], content: Object.values(items)[0] }, opts())
        : panel.folder(name, { path: root || ".", source: source(Object.fromEntries(inFolder)) }, opts()),
  };
  return [steps[kind]()].flat();
}

export interface Edit {
  action: "edit" | "rename" | "split" | "merge" | "swap" | "move";
  /** Picks the resource, and then the item or the partner. */
  first: number;
  second: number;
}

export const edits: fc.Arbitrary<Edit> = fc.record({
  action: fc.constantFrom("edit", "rename", "split", "merge", "swap", "move"),
  first: fc.nat(99),
  second: fc.nat(99),
});

const pick = <T>(items: T[], number: number) => items[number % items.length];
const isDivisible = ({ kind }: Declared) => ["keys", "settings", "files"].includes(kind);
const isRecord = ({ kind }: Declared) => ["lunanode", "panelica"].includes(kind);

/** A path for a Folder of these files that no Folder has, or had when the last run succeeded. */
function freeRoot(paths: string[], taken: Model, number: number) {
  const covers = (root) => root === "" || paths.every((path) => path.startsWith(`${root}/`));
  const free = ["", "plugins", "plugins/Shop"].filter(
    (root) => covers(root) && !taken.some((other) => other.root === root),
  );
  return pick(free, number);
}

function freshValue(key: string, serial: number) {
  const forms = { username: `user${serial}`, domain: `shop${serial}.example.com`, value: `198.51.100.${serial}` };
  return forms[key] ?? String(serial);
}

/** Changes `model`. `before` is the program of the last run that succeeded, and `serial` is new for each edit. */
export function applyEdit(model: Model, before: Model, { action, first, second }: Edit, serial: number) {
  const fitting = {
    edit: model,
    rename: model,
    split: model.filter((declared) => isDivisible(declared) && Object.keys(declared.items).length > 1),
    merge: model.filter(isDivisible),
    swap: model.filter(isRecord),
    move: model.filter(({ root }) => root !== undefined),
  };
  const chosen = pick(fitting[action], first);
  if (!chosen) return;
  const { kind, items } = chosen;
  const key = pick(Object.keys(items), second);
  const partner = pick(
    model.filter((other) => other.kind === kind && other !== chosen),
    second,
  );
  if (action === "edit") items[key] = freshValue(key, serial);
  if (action === "rename")
    Object.assign(chosen, { name: `${kind}${serial}`, formerly: chosen.formerly ?? chosen.name });
  if (action === "swap") [chosen.items, partner.items] = [partner.items, items];
  if (action === "move") chosen.root = freeRoot(Object.keys(items), [...model, ...before], second) ?? chosen.root;
  if (action === "split") {
    const root = kind === "files" && first % 2 === 0 ? freeRoot([key], [...model, ...before], second) : undefined;
    model.splice(second % (model.length + 1), 0, {
      name: `${kind}${serial}`,
      kind,
      root,
      items: { [key]: items[key] },
    });
    delete items[key];
  }
  if (action === "merge" && partner) {
    const paths = Object.keys({ ...items, ...partner.items });
    const covers = chosen.root === "" || paths.every((path) => path.startsWith(`${chosen.root}/`));
    const root = covers ? chosen.root : freeRoot(paths, [...model, ...before], second);
    if (kind === "files" && (chosen.root === undefined || root === undefined)) return;
    Object.assign(chosen, { items: { ...items, ...partner.items } }, kind === "files" && { root });
    model.splice(model.indexOf(partner), 1);
  }
}
