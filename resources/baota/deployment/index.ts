import { z } from "zod";
import { portablePath } from "../../../provider/bundle/portable-path";
import { baotaApi } from "../../../provider/clients/baota";
import { defineSlot, lasting, output } from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { reviewedContent } from "../../shared/checkout";
import { sites } from "../sites/sites";
import { assetsConflict, sharedConflict } from "./arguments";
import { driftFrom } from "./checks/drift";
import { limitsOf } from "./checks/requirements";
import { survey, type Survey } from "./checks/survey";
import { describeHold } from "./hold";
import { inputs } from "./inputs";
import { currentPathOf } from "./layout";
import type { Background } from "./ledger/format";
import { releaseIdOf } from "./ledger/release-id";
import { targetOf } from "./open-target";
import { deploy } from "./pipeline";
import { commandsOf, previewOf, workerNotes } from "./preview";
import { workersProblem, workersWithDefaults } from "./processes/arguments";
import { contentOf, SOURCE_IS_IGNORED, sourceOf } from "./source";
import { rollbackOf, type Source, specOf } from "./spec";
import { takeDown } from "./take-down";
import type { Target } from "./target";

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
  inputs,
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

  describe({ args, changed, state }) {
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
    const backgroundOf = (given: typeof args.workers): Background => ({
      workers: workersWithDefaults(given),
      schedules: {},
    });
    const fates =
      state && typeof args.workers !== "string" && !args.rollbackTo
        ? workerNotes(backgroundOf(state.values.workers), backgroundOf(args.workers), {
            isSwitch: changed(...RELEASING.filter((name) => name !== "status")),
            drift: state.values.status,
          })
        : [];
    return {
      notice: fates.join(". ").replace(/[*`]/g, ""),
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
