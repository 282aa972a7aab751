// The single entry point for operations at a vendor. The provider, rehearsals and the command line use it.
import type { Subject } from "../declaration/commands";
import type { Declaration } from "../declaration/declaration";
import type { Live, Place } from "../declaration/live";
import type { Phase } from "../declaration/run";
import { refuse } from "../errors";
import { type Operation, operations } from "../http/operation";
import { time } from "../http/time";
import { NOTHING_STORED, type Request, type Stored } from "../state/format";
import { lastDeclared } from "../state/omitted";
import type { StackEntry } from "../state/stack";
import type { Account } from "./account";
import { claimOf } from "./claims";
import { create } from "./create";
import { ANY_AGE } from "./inventory";
import type { Job, RunContext } from "./job";
import { locate } from "./locate";
import { Masking } from "./masking";
import { withStateEntry } from "./outcome";
import { read, type Reading } from "./read";
import { type PlannedStep, rehearse, type RehearsalResult } from "./rehearsal";
import { remove } from "./remove";
import { openJob } from "./run";
import { update } from "./update";

const DEFAULT_TIMEOUT_MINUTES = 20;

/** Where the lines for the user go. They are still to go through the lifecycle's `masking`. */
export type Reporter = Pick<Operation, "progress" | "warn">;

export class Lifecycle {
  /** Knows the secrets of each operation so far, with those that the vendor has returned. */
  readonly masking: Masking;
  /** Whether anything may have changed at the vendor. */
  hasWritten = false;

  constructor(
    private readonly declaration: Declaration,
    private readonly account: Account,
    private readonly context: RunContext,
    private readonly reporter: Reporter,
  ) {
    this.masking = new Masking(declaration);
  }

  create(request: Request): Promise<{ id: string; stored: Stored }> {
    return this.perform("create", request, NOTHING_STORED, async (job) => {
      const stored = await withStateEntry(job, undefined, () => create(job));
      this.context.claims.add(claimOf(this.declaration, job.tracker.id, stored.metadata, request));
      return { id: job.tracker.id, stored };
    });
  }

  update(id: string, prior: Stored, request: Request): Promise<Stored> {
    return this.perform("update", request, prior, (job) => withStateEntry(job, id, () => update(job, id)));
  }

  read(id: string, prior: Stored): Promise<Reading> {
    return this.perform("read", lastDeclared(prior), prior, (job) => read(job, id));
  }

  delete(id: string, prior: Stored): Promise<void> {
    return this.perform("delete", prior, prior, (job) => remove(job, id));
  }

  /** Tries the step without writing, and throws what would stop it. `result` keeps the findings even after a throw. */
  rehearse(step: PlannedStep, request: Request, result: RehearsalResult = {}): Promise<void> {
    const [phase, prior] =
      step.op === "update" ? (["update", step.prior] as const) : (["rehearse", NOTHING_STORED] as const);
    return this.perform(phase, request, prior, (job) => rehearse(job, step, result), { readOnly: true });
  }

  /** For the command line. It finds the entry's object, or with `placeId` only its place, and never touches state. */
  operate<T>(
    { id, stored, request }: Pick<StackEntry, "id" | "stored" | "request">,
    placeId: string | undefined,
    work: (subject: Subject<unknown, unknown, unknown>) => Promise<T>,
  ): Promise<T> {
    // A person can end a command, so it needs no time limit.
    const options = { ...request.options, timeouts: { update: Infinity } };
    return this.perform("update", { ...request, options }, stored, async (job) => {
      const { tracker, run, account } = job;
      if (placeId !== undefined) tracker.place = await tracker.finder.requirePlace(placeId);
      const live = placeId === undefined ? await locate(job, id) : tracker.place;
      if (!live) refuse(`The ${tracker.noun} ${id} no longer exists.\n\`pulumi up --refresh\` makes it again.`);
      return work({ api: account.api, live, run });
    });
  }

  /** The zones, sites or servers in which such objects live. */
  places(): Promise<Place[]> {
    return this.explore({}, ({ tracker }) => tracker.finder.places());
  }

  list(place: Place): Promise<Live[]> {
    return this.explore({ place }, ({ tracker }) => tracker.neighbours(ANY_AGE));
  }

  /** Reads a listed object in full, with its Pulumi id. Returns nothing if the object has just been deleted. */
  inspect(place: Place, ownId: string): Promise<{ id: string; live: Live } | undefined> {
    return this.explore({ place, ownId }, async ({ tracker }) => {
      const live = await tracker.look(ANY_AGE);
      return live && { id: tracker.id, live };
    });
  }

  private explore<T>(position: { place?: Place; ownId?: string }, work: (job: Job) => Promise<T>): Promise<T> {
    const atPosition = (job: Job): Promise<T> => {
      Object.assign(job.tracker, position);
      return work(job);
    };
    return this.perform("read", NOTHING_STORED, NOTHING_STORED, atPosition, { readOnly: true });
  }

  private async perform<T>(
    phase: Exclude<Phase, "adopt">,
    request: Request,
    prior: Stored,
    work: (job: Job) => Promise<T>,
    { readOnly = false } = {},
  ): Promise<T> {
    const { declaration, account, context, masking } = this;
    const custom = phase === "read" ? undefined : request.options.timeouts?.[phase === "rehearse" ? "create" : phase];
    const deadline = time.now() + (custom ?? (declaration.timeoutMinutes ?? DEFAULT_TIMEOUT_MINUTES) * 60) * 1000;
    masking.add(request, prior);
    const { secrets, ownNames } = masking;
    const operation: Operation = { deadline, secrets, ownNames, writes: 0, readOnly, ...this.reporter };
    const job = openJob({ declaration, account, operation, context, request, prior }, phase);
    try {
      return await operations.run(operation, () => work(job));
    } finally {
      this.hasWritten ||= operation.writes > 0 && !readOnly;
      if (operation.writes > 0) account.inventory.noteWrite(declaration.type);
    }
  }
}
