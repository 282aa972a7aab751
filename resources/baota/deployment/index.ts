import { z } from "zod";
import type { Content } from "../../../provider/bundle/manifest";
import { portablePath } from "../../../provider/bundle/portable-path";
import { baotaApi } from "../../../provider/clients/baota";
import {
  defineSlot,
  derived,
  inPlace,
  lasting,
  line,
  localSource,
  oneOf,
  output,
  parsedBy,
  replaces,
} from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { reviewedContent } from "../../shared/checkout";
import { sameTimes } from "../../../provider/text/cron";
import { excludeSchema } from "../../shared/exclude";
import { plainRelativePath } from "../files/paths";
import { siteReference, sites } from "../sites/sites";
import {
  assetsConflict,
  assetsSchema,
  commandSchema,
  databasesSchema,
  filesSchema,
  healthCheckSchema,
  sharedConflict,
  sharedSchema,
} from "./arguments";
import { driftFrom } from "./checks/drift";
import { limitsOf } from "./checks/requirements";
import { survey, type Survey } from "./checks/survey";
import { describeHold } from "./hold";
import { currentPathOf, sharedPaths } from "./layout";
import { releaseIdOf } from "./ledger/release-id";
import { deploy } from "./pipeline";
import { commandsOf, previewOf } from "./preview";
import {
  envSchema,
  schedulesSchema,
  serviceSchema,
  withDefaults,
  workersProblem,
  workersSchema,
  workersWithDefaults,
} from "./processes/arguments";
import { contentOf, SOURCE_IS_IGNORED, sourceOf } from "./source";
import { COMMAND_SECONDS, rollbackOf, type Source, specOf } from "./spec";
import { takeDown } from "./take-down";
import { type Target, targetOf } from "./target";

const DEPLOYED = "deployed";
const NOT_IN_PLACE = [
  "beforeSwitch",
  "afterSwitch",
  "backupDatabases",
  "keepAssets",
  "service",
  "env",
  "workers",
  "schedules",
] as const;
/** A change of one of these makes another release live. */
const RELEASING = [
  "content",
  "rollbackTo",
  "status",
  "files",
  "shared",
  "documentRoot",
  "strategy",
  "beforeSwitch",
  "service",
  "env",
] as const;
const unlessEmpty = (record: object): unknown => (Object.keys(record).length > 0 ? record : undefined);
const optionalSequence = {
  removable: true,
  normalize: (list: string[]): unknown => (list.length > 0 ? list : undefined),
};
const optionalList = {
  removable: true,
  normalize: (list: string[]): unknown => (list.length > 0 ? sharedPaths(list) : undefined),
};

function outputsOf(
  { site }: Target,
  { ledger, running }: Omit<Survey, "runPath">,
): {
  currentPath: string | undefined;
  release: string;
  previousRelease: string;
  releases: string[];
  siteRunning: boolean;
} {
  const releases = ledger?.releases.map(({ id }) => id) ?? [];
  return {
    release: releases[0] ?? "",
    previousRelease: releases[1] ?? "",
    releases,
    siteRunning: running,
    currentPath: ledger?.hasCurrentLink && currentPathOf(site),
  };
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
    /** What to leave out, as the lines of a .gitignore, with `{a,b}` besides. `.git` is never sent. */
    exclude: inPlace(excludeSchema.optional(), optionalSequence),
    /** The folder of the source that is served, such as `public`. By default, or with `.`, all of it. */
    documentRoot: inPlace(parsedBy(plainRelativePath).optional(), {
      removable: true,
      normalize: (path) => path || undefined,
    }),
    /** Folders and files that outlive releases, such as `uploads`. End a folder with `/` if its name has a dot. */
    shared: inPlace(sharedSchema.optional(), optionalList),
    /** A few generated files by their path, such as a `.env` that holds another resource's password. Visitors can fetch those under `documentRoot`. */
    files: inPlace(filesSchema.optional(), {
      secret: true,
      secretByLeaf: true,
      removable: true,
      normalize: unlessEmpty,
    }),
    /** Runs the release as a process behind the site's proxy, in place of serving its files. A change of `command` or `env` makes a new release. A preview shows the command and the names in `env`, whose values are secret. */
    service: inPlace(serviceSchema.optional(), {
      secretByLeaf: true,
      encrypted: ["env"],
      removable: true,
      normalize: withDefaults,
    }),
    /** The environment of commands, workers, schedules and the service. Pulumi's secrets and credentials stay secret, and the rest is shown. A change makes a new release. */
    env: inPlace(envSchema.optional(), { secretByLeaf: true, removable: true, normalize: unlessEmpty }),
    /** Commands that keep running in the live release, by name. They are stopped and started again with each release. */
    workers: inPlace(workersSchema.optional(), {
      removable: true,
      normalize: (workers) => unlessEmpty(workersWithDefaults(workers)),
    }),
    /** Commands that run at set times in the live release, by name. A run never overlaps the one before. */
    schedules: inPlace(schedulesSchema.optional(), {
      removable: true,
      normalize: (schedules) =>
        unlessEmpty(
          Object.fromEntries(
            Object.entries(schedules).map(([name, { cron, command }]) => [name, [sameTimes.normalize(cron), command]]),
          ),
        ),
    }),
    /** Folders, such as `assets`, in which the files of every kept release stay fetchable, for tabs that are still open. */
    keepAssets: inPlace(assetsSchema.optional(), optionalList),
    /** Databases of this panel to dump before `beforeSwitch`. A dump is kept with its release, and never restored for you. */
    backupDatabases: inPlace(databasesSchema.optional(), optionalList),
    /** Bash commands to run once in a new release, as the site's user. If one fails, the old release stays live. A change makes a new release. */
    beforeSwitch: inPlace(z.array(commandSchema).max(100).optional(), optionalSequence),
    /** Bash commands to run once in a release each time that it goes live, also in a rollback. */
    afterSwitch: inPlace(z.array(commandSchema).max(100).optional(), optionalSequence),
    /** How long each command may take. 900 by default. */
    commandTimeoutSeconds: inPlace(z.int().min(1).max(86_400).optional(), {
      removable: true,
      normalize: (seconds) => (seconds === COMMAND_SECONDS ? undefined : seconds),
    }),
    /** A page that must work on the new release within 5 s. It is fetched before any visitor can get the release, and again after the switch. */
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
    /** Whose `files` and environment the release of `rollbackTo` gets: `release`, its own and the default, or `current`, today's. */
    rollbackSettings: inPlace(oneOf("release", "current").optional(), {
      removable: true,
      normalize: (whose) => (whose === "current" ? whose : undefined),
    }),
    /** The source's file count, size and hash. */
    content: derived<Content | undefined>({ from: "source", normalize: ({ hash, modes = "" }) => hash + modes }),
    /** `deployed`, or what a refresh found wrong, which the next `up` repairs. */
    status: derived<string>(),
  },
  outputs: {
    /** The id of the live release. */
    release: output<string>({ changesWith: [...RELEASING] }),
    /** The id of the release that was live before it. It is empty if there was none. */
    previousRelease: output<string>({ changesWith: [...RELEASING] }),
    /** The ids that `rollbackTo` takes, the live one first. */
    releases: output<string[]>({ changesWith: [...RELEASING, "keepReleases"] }),
    /** A link on the server that always leads to the live release, for a `CronJob` or a tool of your own. */
    currentPath: output<string>({ ...lasting, isAddedLater: true }),
    /** False when a refresh finds the site stopped. Starting it is up to its `Site`, or to you. */
    siteRunning: output<boolean>(),
  },
  parent: { argument: "site", is: sites },
  id: "deployment",
  memo: {
    /** The release that the last `up` asked for. It left that live, unless the site was held. */
    release: z.string(),
    begun: z.string().array(),
  },

  async review(args, { given, chosen, unknown, edited, earlier, problem, warn }) {
    args.status = DEPLOYED;
    const conflict = sharedConflict(args);
    if (conflict) problem("shared", conflict);
    const assets = unknown("documentRoot") ? undefined : assetsConflict(args);
    if (assets) problem("keepAssets", assets);
    for (const name of NOT_IN_PLACE.filter((argument) => args.strategy === "inPlace" && chosen(argument)))
      problem(name, 'needs a folder for each release, which strategy "inPlace" does not have');
    const hasPaths = Boolean(args.service?.paths?.length);
    if (args.service && !hasPaths && chosen("documentRoot"))
      problem("documentRoot", "means nothing beside service without paths, whose files are never served");
    if (hasPaths && !chosen("documentRoot"))
      problem(
        "documentRoot",
        "must name the folder of the static files beside service.paths, or visitors could fetch the service's own",
      );
    const tooMany = workersProblem(args.workers);
    if (tooMany) problem("workers", tooMany);
    if (chosen("env") && !(["service", "workers", "schedules", "beforeSwitch", "afterSwitch"] as const).some(chosen))
      warn(
        "env",
        "has no command, worker, schedule or service to serve, and PHP's pages do not get it. Use files for those",
      );

    const { source } = args;
    if (source !== undefined) args.source = portablePath(source);
    const unsettled = (name: keyof typeof args): boolean => given(name) && args[name] === undefined;
    if (source === undefined || unsettled("exclude") || unsettled("documentRoot") || given("rollbackTo")) return;
    // With ignoreChanges the content is given, and the source only matters if a new release has to be built.
    const held = args.content;
    const reshaped = (["files", "shared", "documentRoot", "strategy", "beforeSwitch", "service", "env"] as const).some(
      edited,
    );
    if (held && !reshaped) return;
    try {
      const stored = held ?? (reshaped || edited("exclude") ? undefined : earlier.content);
      const unsure = (["files", "shared", "beforeSwitch"] as const).some(unsettled);
      args.content = reviewedContent(await contentOf({ ...args, source }, stored, unsure), { earlier, problem, warn });
      if (held && args.content.hash !== held.hash) problem("source", SOURCE_IS_IGNORED);
    } catch (error) {
      if (!isKind(error, "input")) throw error;
      problem("source", held ? SOURCE_IS_IGNORED : error.message);
    }
  },

  limits: limitsOf,
  commands: () => import("./operations"),

  describe({ args, changed }) {
    const commands = commandsOf(args.rollbackTo ? { afterSwitch: args.afterSwitch } : args);
    // Here the arguments may be masks, so a name is only shown if it is a plain word.
    const workers = Object.keys(args.workers ?? {}).filter(
      (name) => /^[\w-]+$/.test(name) && typeof args.workers === "object",
    );
    const notes = [
      ...(args.service ? ["**The service restarts**, or starts"] : []),
      ...(workers.length > 0 ? [`**Workers restart**, or start: \`${workers.join("`, `")}\``] : []),
    ];
    const sharedNote = args.shared?.length ? ". Shared data stays in that site's folder" : "";
    const releasesNote = `Its ${args.service ? "service stops, its " : ""}releases go, and the site shows an empty page${sharedNote}`;
    return {
      summary: changed(...RELEASING) ? { commands, notes } : {},
      deletion: { note: args.strategy === "inPlace" ? "The files stay on the site" : releasesNote },
    };
  },

  async detail(api, _listed, context) {
    // An update looks for itself, so only a refresh pays for comparing every file.
    if (context.phase !== "read") return {};
    const target = targetOf(api, context, context.prior.exclude);
    const seen = await survey(target);
    if (!seen.running) context.progress(`the site ${context.parent.name} is stopped`);
    const hold = seen.ledger?.hold;
    if (hold) context.warn(describeHold(hold));
    const expected = hold?.release ?? context.memo.release ?? seen.ledger?.releases[0]?.id;
    return { ...outputsOf(target, seen), status: (await driftFrom(target, seen, expected)) ?? DEPLOYED };
  },

  async preview(api, _live, wanted, run) {
    const { source: path, content } = wanted;
    const target = targetOf(api, run, wanted.exclude);
    if (run.phase === "rehearse") target.begun = [];
    const spec = specOf({
      ...wanted,
      ...(run.unknown("service") && {
        service: { command: "", paths: wanted.documentRoot ? ["/hostkit-service"] : [] },
      }),
    });
    const readable = path !== undefined && !run.unknown("rollbackTo", "exclude", "documentRoot", "shared");
    const ignored = run.ignored("source") || run.ignored("content");
    let source: Source | undefined = rollbackOf(wanted);
    if (readable && content)
      source ??= await sourceOf(
        target,
        spec,
        { ...wanted, source: path, content },
        ignored,
        run.unknown("files", "beforeSwitch"),
      );
    if (!source) return { commands: commandsOf(wanted), notes: ["Its files cannot be compared yet"] };
    return previewOf(
      target,
      { ...spec, source },
      {
        unsure: source.kind === "build" && run.unknown(...RELEASING),
        unknownFiles: run.unknown("files") ? Object.keys(run.prior.files ?? {}) : [],
        drift: run.prior.status === DEPLOYED ? undefined : run.prior.status,
      },
    );
  },

  async converge(api, _live, wanted, run) {
    const replacesOwn = [run.parent.name, ...run.parent.aka].some((name) => name === run.replacing?.site);
    if (run.phase === "create" && !replacesOwn) run.memo.begun ??= [];
    const target = targetOf(api, run, wanted.exclude);
    const spec = specOf(wanted);
    const ignored = run.phase === "update" && (run.ignored("source") || run.ignored("content"));
    const source = rollbackOf(wanted) ?? (await sourceOf(target, spec, wanted, ignored));
    const seen = await deploy(target, { ...spec, source });
    const outputs = outputsOf(target, seen);
    delete run.memo.begun;
    if (seen.ledger?.hold) run.warn(describeHold(seen.ledger.hold));
    run.memo.release = seen.ledger?.hold ? releaseIdOf({ ...spec, source }, seen.ledger) : outputs.release;
    if (outputs.release === run.prior.release && spec.afterSwitch.length > 0 && run.changed("afterSwitch"))
      run.progress("afterSwitch has changed, and runs as it now is when a release next goes live");
    run.learn(outputs);
  },

  delete: (api, _live, run) => takeDown(targetOf(api, run)),
});

/**
 * Deploys a build to a site, proves through the site that it is served, and goes back if it is not. Destroying it
 * keeps shared data, deletes the releases and leaves an empty page; an in-place deployment leaves its files.
 *
 * @example
 * ```ts
 * const site = new baota.Site("shop", { domain: "shop.example.com", php: "8.2" });
 * new baota.Deployment("shop", {
 *   site: site.name,
 *   source: "./app",
 *   documentRoot: "public",
 *   shared: ["public/uploads"],
 *   healthCheck: { contains: "Shop" },
 * });
 * ```
 *
 * @importId `shop.example.com/deployment`: the site, then the word `deployment`.
 */
export class Deployment extends resourceClass(deployment) {}
export type DeploymentArgs = ArgsOf<typeof deployment>;
