import type { Bundle } from "../../../provider/bundle/bundle";
import type { Content } from "../../../provider/bundle/manifest";
import { portablePath } from "../../../provider/bundle/portable-path";
import { pebblehostApi, type PebblehostClient } from "../../../provider/clients/pebblehost";
import {
  consentToDataLoss,
  defineObject,
  derived,
  inPlace,
  line,
  localSource,
  parsedBy,
  replaces,
  type Waiter,
} from "../../../provider/declaration";
import { isKind, refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { reviewedContent } from "../../shared/checkout";
import { excludeSchema } from "../../shared/exclude";
import { FilePassing, type PassingRun } from "../files/passing";
import { folderPath, namesIn } from "../files/paths";
import { walk } from "../files/reading";
import { makeFolders } from "../files/remote";
import { onGameServer, serverArgument } from "../server/server";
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
  { ignored }: { ignored(name: "source" | "content"): boolean },
): Promise<Bundle> {
  const bundle = await readSource(source, exclude, content.hash).catch((error: unknown) => {
    throw isKind(error, "input") ? refuse(`source ${error.message}.`) : error;
  });
  if (bundle.content.hash === content.hash) return bundle;
  return refuse(
    ignored("source") || ignored("content")
      ? "source is in ignoreChanges and no longer has the content that was sent, but the server needs it again.\nTake it out of ignoreChanges."
      : "The source changed after it was previewed.\nLet the build finish, and run again.",
  );
}

/** Removes the files that this resource put in the folder, except those in `stay` or declared by another resource. */
function empty(
  api: PebblehostClient,
  run: PassingRun & Waiter,
  path: string,
  stay = new Set<string>(),
): Promise<unknown> {
  const others = new FilePassing(api, run, path);
  const passing = {
    isWanted: async (file: string) => stay.has(file) || others.isWanted(file),
    offerOf: (file: string) => others.offerOf(file),
  };
  const { progress, warn } = run;
  const spec = { files: new Map(), read: () => [], thorough: true, overwritesOthers: false, passing, progress, warn };
  return others.withLock(async () => {
    const remote = new RemoteFolder(api, run.parent, namesIn(path));
    const ledger = await remote.readLedger();
    return ledger && mirror(remote, ledger, spec);
  });
}

const folder = defineObject({
  type: "pebblehost:Folder",
  api: pebblehostApi,
  evidence: "recorded",
  timeoutMinutes: 120,
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** A folder on this machine, of up to 10,000 files of 100 MB each, and 3 GB in all. Only its content counts. */
    source: localSource(),
    /** The folder on the server, such as `plugins`. `.` is the server's own folder. */
    path: replaces(line(1000).pipe(parsedBy(folderPath))),
    /** What to leave out, as the lines of a .gitignore, with `{a,b}` besides. `.git` is never sent. */
    exclude: inPlace(excludeSchema.optional(), {
      removable: true,
      normalize: (list) => (list.length > 0 ? list : undefined),
    }),
    /** Allows overwriting a different file of the same name that this resource did not put there. */
    allowDataLoss: consentToDataLoss(),
    /** The source's file count, size and hash. Give it to a `Restart`'s `triggers`. */
    content: derived<Content>({ from: "source", normalize: ({ hash }) => hash }),
    /** `in step`, or what a refresh found wrong, which the next `up` repairs. */
    status: derived<string>(),
  },
  parent: onGameServer,
  identity: ["path"],
  passing: { partsWith: ["pebblehost:File", "pebblehost:Folder"] },

  async review(args, { given, earlier, problem, warn }) {
    args.status = IN_STEP;
    const { source, exclude } = args;
    if (source === undefined) return;
    args.source = portablePath(source);
    // Under ignoreChanges, `content` already holds the stored value.
    if (args.content || (given("exclude") && !exclude)) return;
    try {
      args.content = reviewedContent(await readSource(source, exclude), { earlier, problem, warn });
    } catch (error) {
      if (!isKind(error, "input")) throw error;
      problem("source", error.message);
    }
  },

  describe: () => ({ deletion: { loss: "nothing", note: "Only the files that it put there go" } }),

  async find(api, server, id) {
    const path = folderPath(id);
    const ledger = await new RemoteFolder(api, server, namesIn(path)).readLedger();
    return ledger && { id: path, path, ledger, content: contentOf(ledger) };
  },

  // Only a refresh lists every folder. An update checks just the files that it changes.
  supplement: async (api, { path, ledger }, { phase, parent }) => ({
    status: phase === "read" ? await statusOf(new RemoteFolder(api, parent, namesIn(path)), ledger) : undefined,
  }),

  async precheck(api, live, { path }, { parent }) {
    if (live || path === undefined) return;
    const file = (await walk(api, parent, namesIn(path))).find(({ isFolder }) => !isFolder);
    if (file) refuse(`${file.name} is a file on the server, so path cannot be ${path}.`);
  },

  async create(api, { path, source, exclude, content, allowDataLoss = false }, run) {
    const { parent, exclusively } = run;
    const names = namesIn(path);
    if ((await walk(api, parent, names)).length === names.length) {
      // Refuse conflicting files before the ledger is written.
      const { manifest } = await previewedSource(source, exclude, content, run);
      const passing = new FilePassing(api, run, path);
      const spec = { files: manifest, thorough: true, overwritesOthers: allowDataLoss, passing };
      await passing.withLock(() => planMirror(new RemoteFolder(api, parent, names), emptyLedger(), spec));
    }
    await exclusively(`folders ${parent.id}`, () => makeFolders(api, parent, names));
    await new RemoteFolder(api, parent, names).writeLedger(emptyLedger());
    return path;
  },

  async preview(api, live, { source, exclude, content, allowDataLoss = false }, run) {
    if (source === undefined || !content) return { notes: ["Its files cannot be compared yet"] };
    const thorough = run.phase !== "update" || run.prior.status !== IN_STEP;
    if (live && !thorough && !run.changed("content") && !wasInterrupted(live.ledger)) return {};
    const { manifest } = await previewedSource(source, exclude, content, run);
    const names = namesIn(live?.path ?? run.wanted.path ?? "");
    if (!live && (run.unknown("path") || (await walk(api, run.parent, names)).length < names.length))
      return { files: { added: [...manifest.keys()], changed: [], removed: [] } };
    const spec = {
      files: manifest,
      thorough,
      overwritesOthers: allowDataLoss,
      passing: new FilePassing(api, run, names.join("/")),
    };
    const { send, overwrite, remove } = await planMirror(
      new RemoteFolder(api, run.parent, names),
      live?.ledger ?? emptyLedger(),
      spec,
    );
    return { files: { added: send.filter((path) => !overwrite.includes(path)), changed: overwrite, removed: remove } };
  },

  async converge(api, live, { source, exclude, content, allowDataLoss = false }, run) {
    const thorough = run.phase !== "update" || run.prior.status !== IN_STEP;
    if (!thorough && !run.changed("content") && !wasInterrupted(live.ledger)) return;
    const { manifest, read } = await previewedSource(source, exclude, content, run);
    const passing = new FilePassing(api, run, live.path);
    const { progress, warn } = run;
    const spec = { files: manifest, read, thorough, overwritesOthers: allowDataLoss, passing, progress, warn };
    const remote = new RemoteFolder(api, run.parent, namesIn(live.path));
    const ledger = await passing.withLock(() => mirror(remote, live.ledger, spec));
    // The engine deletes the old folder last, and a Restart before then would load the files of both.
    const old = run.toBeDeleted;
    if (old?.path !== undefined && old.path !== live.path && passing.isThisServer(old.server)) {
      const stays = new Set([...manifest.keys()].map((path) => remote.describe(path)));
      await empty(api, run, old.path, stays);
    }
    run.assume({ ...live, ledger, content: contentOf(ledger), status: IN_STEP });
  },

  async delete(api, { path }, run) {
    new FilePassing(api, run, path).refuseIfAwaited();
    await empty(api, run, path);
    await new RemoteFolder(api, run.parent, namesIn(path)).delete([LEDGER]);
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
