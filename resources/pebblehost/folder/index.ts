import type { Bundle } from "../../../provider/bundle/bundle";
import type { Content } from "../../../provider/bundle/manifest";
import { portablePath } from "../../../provider/bundle/portable-path";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import {
  consentToDataLoss,
  defineObject,
  derived,
  ignoringCase,
  inPlace,
  line,
  localSource,
  parsedBy,
  replaces,
} from "../../../provider/declaration";
import { isKind, refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { excludeSchema } from "../../shared/exclude";
import { folderPath, namesIn } from "../files/paths";
import { walk } from "../files/reading";
import { makeFolders } from "../files/remote";
import { onGameServer, serverReference } from "../server/server";
import { contentOf, emptyLedger, LEDGER } from "./ledger";
import { mirror } from "./mirror";
import { planMirror } from "./plan";
import { RemoteFolder } from "./remote-folder";
import { readSource } from "./source";
import { IN_STEP, statusOf, wasInterrupted } from "./survey";

async function previewedSource(
  source: string,
  exclude: string[] | undefined,
  content: Content,
  ignored: boolean,
): Promise<Bundle> {
  const bundle = await readSource(source, exclude, content.hash).catch((error: unknown) => {
    throw isKind(error, "input") ? refuse(`source ${error.message}.`) : error;
  });
  if (bundle.content.hash === content.hash) return bundle;
  return refuse(
    ignored
      ? "source is in ignoreChanges and no longer has the content that was sent, but the server needs it again.\nTake it out of ignoreChanges."
      : "The source changed after it was previewed.\nLet the build finish, and run again.",
  );
}

const folder = defineObject({
  type: "pebblehost:Folder",
  api: pebblehostApi,
  evidence: "recorded",
  timeoutMinutes: 120,
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    // Two paths on one server may overlap, so a move removes the old files first.
    server: replaces(serverReference, { ...ignoringCase, exclusive: true }),
    /** A folder on this machine, of up to 10,000 files of 100 MB each, and 3 GB in all. Only its content counts. */
    source: localSource(),
    /** The folder on the server, such as `plugins`. `.` is the server's own folder. */
    path: replaces(line(1000).pipe(parsedBy(folderPath))),
    /** What to leave out, as the lines of a .gitignore, with `{a,b}` besides. `.git` is never sent. */
    exclude: inPlace(excludeSchema.optional(), {
      removable: true,
      fold: (list) => (list.length > 0 ? list : undefined),
    }),
    /** Allows overwriting a different file of the same name that this resource did not put there. */
    allowDataLoss: consentToDataLoss(),
    /** The source's file count, size and hash. Give it to a `Restart`'s `triggers`. */
    content: derived<Content>({ from: "source", fold: ({ hash }) => hash }),
    /** `in step`, or what a refresh found wrong, which the next `up` repairs. */
    status: derived<string>(),
  },
  parent: onGameServer,
  identity: ["path"],

  async review(args, { given, problem }) {
    args.status = IN_STEP;
    const { source, exclude } = args;
    if (source === undefined) return;
    args.source = portablePath(source);
    // With ignoreChanges the content is given.
    if (args.content || (given("exclude") && !exclude)) return;
    try {
      args.content = (await readSource(source, exclude)).content;
    } catch (error) {
      if (!isKind(error, "input")) throw error;
      problem("source", error.message);
    }
  },

  aftermath: () => ({ loss: "nothing", note: "Only the files that it put there go" }),

  async find(api, server, id) {
    const path = folderPath(id);
    const ledger = await new RemoteFolder(api, server, namesIn(path)).readLedger();
    return ledger && { id: path, path, ledger, content: contentOf(ledger) };
  },

  // An update looks at what it changes, so only a refresh pays for every folder's listing.
  supplement: async (api, { path, ledger }, { phase, parent }) => ({
    status: phase === "read" ? await statusOf(new RemoteFolder(api, parent, namesIn(path)), ledger) : undefined,
  }),

  async create(api, { path }, { parent, exclusively }) {
    const names = namesIn(path);
    const file = (await walk(api, parent, names)).find(({ isFolder }) => !isFolder);
    if (file) refuse(`${file.name} is a file on the server, so path cannot be ${path}.`);
    await exclusively(`folders ${parent.id}`, () => makeFolders(api, parent, names));
    await new RemoteFolder(api, parent, names).writeLedger(emptyLedger());
    return path;
  },

  async preview(api, live, { source, exclude, content, allowDataLoss = false }, run) {
    if (source === undefined || !content) return { notes: ["Its files cannot be compared yet"] };
    const thorough = run.phase !== "update" || run.prior.status !== IN_STEP;
    if (live && !thorough && !run.changed("content") && !wasInterrupted(live.ledger)) return {};
    const { manifest } = await previewedSource(source, exclude, content, run.ignored("source"));
    const names = namesIn(live?.path ?? run.wanted.path ?? "");
    if (!live && (run.unknown("path") || (await walk(api, run.parent, names)).length < names.length))
      return { files: { added: [...manifest.keys()], changed: [], removed: [] } };
    const order = { files: manifest, thorough, overwritesOthers: allowDataLoss };
    const { send, overwrite, remove } = await planMirror(
      new RemoteFolder(api, run.parent, names),
      live?.ledger ?? emptyLedger(),
      order,
    );
    return { files: { added: send.filter((path) => !overwrite.includes(path)), changed: overwrite, removed: remove } };
  },

  async converge(api, live, { source, exclude, content, allowDataLoss = false }, run) {
    const thorough = run.phase !== "update" || run.prior.status !== IN_STEP;
    if (!thorough && !run.changed("content") && !wasInterrupted(live.ledger)) return;
    const { manifest, read } = await previewedSource(source, exclude, content, run.ignored("source"));
    const order = { files: manifest, read, thorough, overwritesOthers: allowDataLoss, progress: run.progress };
    const ledger = await mirror(new RemoteFolder(api, run.parent, namesIn(live.path)), live.ledger, order);
    run.assume({ ...live, ledger, content: contentOf(ledger), status: IN_STEP });
  },

  async delete(api, { path, ledger }, { parent, progress }) {
    const remote = new RemoteFolder(api, parent, namesIn(path));
    await mirror(remote, ledger, {
      files: new Map(),
      read: () => [],
      thorough: true,
      overwritesOthers: false,
      progress,
    });
    await remote.delete([LEDGER]);
  },
});

/**
 * Mirrors a local folder, such as one of plugins, into a game server. It sends only what changed, and removes only
 * files that it put there, so a plugin's own data survives every update and destroy.
 *
 * @example
 * ```ts
 * new pebblehost.Folder("plugins", { server: "1a2b3c4d", source: "./plugins", path: "plugins" });
 * ```
 *
 * @importId `1a2b3c4d/plugins`: the server, then the path of a folder that a `Folder` has filled before.
 */
export class Folder extends resourceClass(folder) {}
export type FolderArgs = ArgsOf<typeof folder>;
