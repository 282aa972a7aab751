import { z } from "zod";
import type { Bundle } from "../../../provider/bundle/bundle";
import type { Content } from "../../../provider/bundle/manifest";
import { portablePath } from "../../../provider/bundle/portable-path";
import { excluding } from "../../../provider/bundle/source";
import { baotaApi, type BaotaClient } from "../../../provider/clients/baota";
import {
  defineSlot,
  derived,
  inPlace,
  line,
  localSource,
  oneOf,
  output,
  parsedBy,
  replaces,
  type Waiter,
} from "../../../provider/declaration";
import { HostkitError, isKind, messageOf, refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { plainRelativePath } from "../files/paths";
import { RemoteFiles } from "../files/remote-files";
import { type SitePlace, siteReference, sites } from "../sites/sites";
import {
  bundleOf,
  excludeSchema,
  filesSchema,
  healthCheckSchema,
  isFetchable,
  sharedConflict,
  sharedSchema,
  type SourceArgs,
} from "./arguments";
import { deploy, driftFrom, type Survey, survey, takeDown } from "./deploy";
import { readLedger, releaseId, sharedPaths } from "./ledger";
import type { Order, Target } from "./target";

const DEPLOYED = "deployed";
const HELD =
  "is in ignoreChanges and no longer has the content that was deployed, but this change needs a new release. " +
  "Take it out of ignoreChanges, or undo the change";
const optionalList = {
  removable: true,
  fold: (list: string[]): unknown => (list.length > 0 ? sharedPaths(list) : undefined),
};

async function targetOf(
  api: BaotaClient,
  run: Waiter & { parent: SitePlace; memo: { begun?: string[] } },
  exclude: string[] = [],
): Promise<Target> {
  return {
    api,
    files: new RemoteFiles(api),
    site: run.parent,
    run,
    excluded: await excluding(exclude),
    begun: run.memo.begun,
  };
}

function outputsOf({ ledger, running }: Omit<Survey, "runPath">): {
  release: string;
  previousRelease: string;
  releases: string[];
  siteRunning: boolean;
} {
  const releases = ledger?.releases.map(({ id }) => id) ?? [];
  return { release: releases[0] ?? "", previousRelease: releases[1] ?? "", releases, siteRunning: running };
}

/** The source as it was previewed. While changes to it are ignored, a kept release of that content does as well. */
async function releaseOf(
  target: Target,
  order: Omit<Order, "release">,
  { content, ...args }: SourceArgs & { content: Content | undefined },
  ignored: boolean,
): Promise<Bundle | string> {
  const ledger = ignored ? await readLedger(target) : undefined;
  const id = ledger && content && releaseId({ ...order, release: { content } }, ledger);
  if (id && ledger.releases.some((kept) => kept.id === id)) return id;
  const bundle = await bundleOf(args, content?.hash).catch((error: unknown) => {
    throw error instanceof HostkitError ? refuse(ignored ? `source ${HELD}.` : `source ${messageOf(error)}.`) : error;
  });
  if (bundle.content.hash === content?.hash) return bundle;
  return refuse(
    ignored ? `source ${HELD}.` : "The source changed after it was previewed.\nLet the build finish, and run again.",
  );
}

const deployment = defineSlot({
  type: "baota:Deployment",
  api: baotaApi,
  evidence: "recorded",
  timeoutMinutes: 120,
  inputs: {
    /** The site's name or one of its domains. It need not be managed by Pulumi. */
    site: replaces(siteReference),
    /** A folder or a zip, as a path from the program's folder or as a `FileArchive`. Only its content counts. */
    source: localSource(),
    /** What to leave out, as in .gitignore but without `!`. `.git` is never sent. */
    exclude: inPlace(excludeSchema.optional(), optionalList),
    /** The folder of the source that is served, such as `public`. By default, all of it. */
    documentRoot: inPlace(parsedBy(plainRelativePath).optional(), {
      removable: true,
      fold: (path) => path || undefined,
    }),
    /** Folders and files that outlive releases, such as `uploads`. End a folder with `/` if its name has a dot. */
    shared: inPlace(sharedSchema.optional(), optionalList),
    /** A few generated files by their path, such as a `.env` that holds another resource's password. Visitors can fetch those under `documentRoot`. */
    files: inPlace(filesSchema.optional(), {
      secret: true,
      removable: true,
      fold: (files) => (Object.keys(files).length > 0 ? files : undefined),
    }),
    /** A page that must work on the new release. If it does not within 5 s, the old release comes back. */
    healthCheck: inPlace(healthCheckSchema.optional(), { removable: true }),
    /** How many releases stay on the server, the live one included. 5 by default. */
    keepReleases: inPlace(z.int().min(2).max(100).default(5)),
    /** `releases`, the default, switches folders with no downtime. `inPlace` stops the site and overwrites it. */
    strategy: inPlace(oneOf("releases", "inPlace").default("releases"), {
      forbid: (from, to) =>
        from === "releases" && to === "inPlace"
          ? "cannot go from releases to inPlace, since the site's root has moved"
          : undefined,
    }),
    /** A kept release to serve instead of `source`, which is then not read. Remove it to deploy again. */
    rollbackTo: inPlace(line(40).optional(), { removable: true }),
    /** The source's file count, size and hash. */
    content: derived<Content | undefined>({ from: "source" }),
    /** `deployed`, or what a refresh found wrong, which the next `up` repairs. */
    status: derived<string>(),
  },
  outputs: {
    /** The id of the live release. */
    release: output<string>(),
    /** The id of the release that was live before it. It is empty if there was none. */
    previousRelease: output<string>(),
    /** The ids that `rollbackTo` takes, the live one first. */
    releases: output<string[]>(),
    /** False when a refresh finds the site stopped. Starting it is up to its `Site`, or to you. */
    siteRunning: output<boolean>(),
  },
  parent: { argument: "site", is: sites },
  id: "deployment",
  memo: {
    /** The release that the last `up` left live. */
    release: z.string(),
    begun: z.string().array(),
  },

  async review(args, { given, edited, problem }) {
    args.status = DEPLOYED;
    const conflict = sharedConflict(args);
    if (conflict) problem("shared", conflict);
    const { source } = args;
    if (source !== undefined) args.source = portablePath(source);
    const unsettled = (["exclude", "documentRoot"] as const).some((name) => given(name) && args[name] === undefined);
    if (source === undefined || unsettled || given("rollbackTo")) return;
    // With ignoreChanges the content is given, and the source only matters if a new release has to be built.
    const held = args.content;
    if (held && !(["files", "shared", "documentRoot", "strategy"] as const).some(edited)) return;
    try {
      const { content } = await bundleOf({ ...args, source });
      if (held && content.hash !== held.hash) problem("source", HELD);
      args.content = content;
    } catch (error) {
      if (!isKind(error, "input")) throw error;
      problem("source", held ? HELD : error.message);
    }
  },

  aftermath: ({ strategy, shared = [] }) =>
    strategy === "inPlace"
      ? { note: "The files stay on the site" }
      : {
          note: `Its releases go, and the site shows an empty page${shared.length > 0 ? ". Shared data stays in that site's folder" : ""}`,
        },

  async detail(api, _listed, context) {
    // An update looks for itself, so only a refresh pays for comparing every file.
    if (context.phase !== "read") return {};
    const target = await targetOf(api, context, context.prior.exclude);
    const seen = await survey(target);
    if (!seen.running) context.progress(`the site ${context.parent.name} is stopped`);
    const expected = context.memo.release ?? seen.ledger?.releases[0]?.id;
    return { ...outputsOf(seen), status: (await driftFrom(target, seen, expected)) ?? DEPLOYED };
  },

  async converge(api, _live, wanted, run) {
    const { strategy, documentRoot = "", shared = [], files: generated = {}, healthCheck, keepReleases } = wanted;
    const succeedsOwn = [run.parent.name, ...run.parent.aka].some((name) => name === run.replacing?.site);
    if (run.phase === "create" && !succeedsOwn) run.memo.begun ??= [];
    const target = await targetOf(api, run, wanted.exclude);
    const order = { strategy, documentRoot, shared, generated, healthCheck, keepReleases };
    const ignored = run.phase === "update" && (run.ignored("source") || run.ignored("content"));
    const release = wanted.rollbackTo ?? (await releaseOf(target, order, wanted, ignored));
    for (const path of Object.keys(generated).filter((file) => isFetchable(file, documentRoot))) {
      run.progress(`warning: visitors can fetch ${path} of files, because it is under the document root`);
    }
    const outputs = outputsOf(await deploy(target, { ...order, release }));
    delete run.memo.begun;
    run.memo.release = outputs.release;
    run.learn(outputs);
  },

  delete: async (api, _live, run) => takeDown(await targetOf(api, run)),
});

/**
 * Deploys a build to a site, proves through the site that it is served, and goes back if it is not. Destroying it
 * keeps shared data, deletes the releases and leaves an empty page; an in-place deployment leaves its files.
 */
export class Deployment extends resourceClass(deployment) {}
export type DeploymentArgs = ArgsOf<typeof deployment>;
