// Builds a job, and the `run` object that the declaration's functions receive.
import { type Bag } from "../declaration/live";
import { randomBytes } from "node:crypto";
import type { AnyRun } from "../declaration/declaration";
import type { Phase } from "../declaration/run";
import { fieldOf, holds, same, saysNothing } from "../declaration/values";
import { requireKnownFormat } from "../state/format";
import { wantedOf } from "../state/omitted";
import { sortedBySecrecy } from "../state/secrets";
import type { StackRecord } from "../state/stack";
import { Claims } from "./claims";
import { Finder } from "./finder";
import { ANY_AGE } from "./inventory";
import type { JobInput, Job, RunContext } from "./job";
import { neighbourhoodOf } from "./neighbourhood";
import { Notes } from "./notes";
import { Tracker } from "./tracker";
import { allowCleanUp, waitFor } from "./waiter";

type Parts = Omit<Job, "run">;

function differs(
  { declaration, wanted, tracker: { live }, notes: { learnt }, phase, prior, tookOver }: Parts,
  name: string,
): boolean {
  const [field, value] = [fieldOf(declaration, name), wanted[name]];
  if (value === undefined || !live) return false;
  if (!field.unreadable && live[name] !== undefined) return !holds(field, name, live, value);
  if (tookOver && !(name in learnt)) return !saysNothing(field, value);
  // An unreadable value is compared with the last one learnt or stored. A create or an adoption assumes it applied.
  const known: Bag = { ...(phase === "update" ? prior.values : wanted), ...learnt };
  const applied = known[name];
  return applied === undefined ? !saysNothing(field, value) : !same(field, applied, value);
}

function runOf(job: Parts, whole: () => Job): AnyRun {
  const { declaration, account, operation, tracker, notes } = job;
  function lastStatus(): string | undefined {
    const status = tracker.live?.status;
    return typeof status === "string" ? `${declaration.api.title} gives its status as "${status}".` : undefined;
  }
  const run: AnyRun = {
    get phase() {
      return job.phase;
    },
    get parent() {
      return tracker.place;
    },
    get wanted() {
      return job.wanted;
    },
    get original() {
      return notes.original ?? {};
    },
    get replacing() {
      return ["create", "adopt"].includes(job.phase) ? job.context.before?.values : undefined;
    },
    get toBeDeleted() {
      const kept = job.context.retains || job.context.before?.options.import !== undefined;
      return kept ? undefined : run.replacing;
    },
    inherited: notes.inherited,
    partsOfOthers: job.partsOfOthers,
    others: neighbourhoodOf(whole),
    prior: job.prior.values,
    memo: notes.memo,
    changed: (...names) => names.some((name) => differs(job, name)),
    ignored: (name) => job.request.options.ignore?.includes(name) ?? false,
    unknown: (...names) => names.some((name) => job.unknown.includes(name)),
    learn(facts) {
      Object.assign(notes.learnt, facts);
      const { secret } = sortedBySecrecy(declaration, [{ values: facts, options: {} }]);
      operation.secrets.push(...secret.map(({ text }) => text));
    },
    assume: (live) => tracker.assume(live),
    reread: () => tracker.reread(),
    discard() {
      if (job.phase === "create") tracker.ownId = undefined;
    },
    waitFor: (what, probe, options) => waitFor(operation, what, probe, options),
    async until(what, test, options) {
      const { current } = tracker;
      if (current && test(current)) return current;
      return run.waitFor(what, () => tracker.reread().then((live) => test(live) && live), {
        obstacle: lastStatus,
        ...options,
      });
    },
    async untilGone(options) {
      await run.waitFor("the deletion to finish", () => tracker.isGone(), {
        advice: "Run the command again to carry on.",
        obstacle: () => tracker.look(ANY_AGE).then(lastStatus, lastStatus),
        ...options,
      });
    },
    exclusively: (key, task) => account.locks.run(key, task),
    progress: (message) => operation.progress(message),
    warn: (message) => operation.warn(message),
    allowCleanUp: () => allowCleanUp(operation),
  };
  return run;
}

/** The context for a job outside any engine run. `stack` holds the entries that a plan changes or deletes. */
export function outsideAnyRun(stack: StackRecord = { begun: [], entries: [] }): RunContext {
  return {
    claims: new Claims(),
    readStack: async () => stack,
    checked: () => [],
    isRevised: () => true,
    unfinished: () => [],
  };
}

export function openJob(input: JobInput, phase: Phase): Job {
  const { declaration, account, operation, request, prior } = input;
  requireKnownFormat(prior);
  const notes = new Notes(declaration, prior);
  const tracker = new Tracker(declaration, new Finder(declaration, account), operation, notes, () => job.run);
  const entry = prior.metadata.entry ?? randomBytes(4).toString("hex");
  const parts: Parts = {
    ...input,
    unknown: [],
    entry,
    tracker,
    notes,
    partsOfOthers: new Map(),
    phase,
    wanted: wantedOf(declaration, prior, request),
  };
  const job: Job = Object.assign(parts, { run: runOf(parts, () => job) });
  return job;
}
