import type { dynamic } from "@pulumi/pulumi";
import { refuse } from "../errors";
import { type Operation, operations } from "../http/operation";
import { redact } from "../http/redact";
import { time } from "../http/time";
import { type Config, requireDefaultAllowed } from "../settings";
import { remove, update } from "../apply/change";
import { check } from "../plan/check";
import { claimOf } from "../apply/claims";
import { create } from "../apply/create";
import type { Declaration, Live } from "../declaration/define";
import { diff, refusalsOfForced, standsForOmitted } from "../plan/diff";
import { forUser, secretsIn } from "../apply/failure";
import { Job } from "../apply/job";
import { locate, locateNamed } from "../apply/locate";
import { resourceKey } from "./plans";
import { rehearse } from "../apply/rehearsal";
import type { Session } from "./session";
import { bookkeepingOf, fitIntoFailure, hiddenInputs, type Inputs, type State } from "../state/format";
import { hasUnknown, plain, same } from "../declaration/values";

const DEFAULT_TIMEOUT_MINUTES = 20;

/** What the SDK's host calls for one resource type. */
export class DynamicProvider implements dynamic.ResourceProvider {
  private config: Config = () => undefined;

  constructor(
    private readonly declaration: Declaration,
    private readonly session: Session,
  ) {}

  /** Nothing here may wait: the host uses the provider before this has returned. */
  async configure({ config }: { config: { get: Config } }): Promise<void> {
    this.config = (key) => config.get(key);
  }

  async check(olds: Inputs, news: Inputs): Promise<dynamic.CheckResult<Inputs>> {
    const { declaration, session } = this;
    const resource = resourceKey(declaration.type, news);
    try {
      requireDefaultAllowed(declaration.api.namespace, this.config);
      const forced = session.plans.noteCheck(resource, olds, news);
      const { facts, unconfirmedName } = session.plans.of(resource);
      const checked = await check(declaration, olds, news, unconfirmedName);
      if (checked.failures.length > 0) return checked;
      const refusals = forced ? refusalsOfForced(declaration, checked.inputs) : [];
      if (refusals.length > 0) refuse(refusals.join("\n"));
      // With --replace this is the only call before the delete.
      if (facts.deletesFirst && !("__label" in olds)) this.expectReplacement(checked.inputs);
      return checked;
    } catch (error) {
      throw forUser(error, secretsIn(declaration, news));
    }
  }

  async diff(id: string, olds: State, news: Inputs): Promise<dynamic.DiffResult> {
    const { declaration, session } = this;
    const resource = resourceKey(declaration.type, news);
    try {
      // The engine also asks in order to draw a refresh, which must not fail, and about the dependants of something
      // that it will delete, with their old inputs made unknown.
      const planning = session.plans.noteDiff(resource);
      const dependant = !planning && hasUnknown(news);
      const { refusals, ...result } = diff(declaration, id, olds, news, dependant);
      if (refusals.length > 0 && (planning || dependant)) refuse(refusals.join("\n"));
      if (!planning) return result;
      if (result.replaces.length > 0) this.expectReplacement(news);
      else this.keep(id, olds, news);
      if (result.replaces.includes("id")) session.plans.of(resource).unconfirmedName = olds.__options?.autoName;
      return result;
    } catch (error) {
      throw forUser(error, secretsIn(declaration, olds, news));
    }
  }

  create(inputs: Inputs): Promise<dynamic.CreateResult<State>> {
    const { declaration, session } = this;
    session.plans.noteCreate(resourceKey(declaration.type, inputs));
    return this.perform("create", inputs, {}, async (job) => {
      const outs = await this.keepingTheId(job, undefined, create);
      session.claims.add(claimOf(declaration, job.id, bookkeepingOf(outs), inputs));
      return { id: job.id, outs };
    });
  }

  update(id: string, olds: State, news: Inputs): Promise<dynamic.UpdateResult<State>> {
    return this.perform("update", news, olds, async (job) => ({
      outs: await this.keepingTheId(job, id, () => update(job, id)),
    }));
  }

  async delete(id: string, state: State): Promise<void> {
    await this.session.plans.rehearseReplacements();
    return this.perform("delete", state, state, async (job) => {
      try {
        await remove(job, id);
        if (this.declaration.create && !job.book.unconfirmed) job.finder.amend(job.parent, job.ownId ?? "", undefined);
        else job.finder.forget(job.parent, job.ownId);
      } catch (error) {
        job.finder.forget(job.parent, job.ownId);
        throw error;
      }
    });
  }

  read(id: string, state: State = {}): Promise<dynamic.ReadResult<State>> {
    const declared = Object.entries(state).filter(([name]) => !state.__state?.omitted?.includes(name));
    return this.perform("read", Object.fromEntries(declared), state, async (job) => {
      job.phase = "read";
      const live = state.__state ? await locate(job, id, "refresh") : await locateNamed(job, id);
      if (!live) return { id: "" };
      const props = job.state(live);
      if (job.book.unfinished) Object.assign(props.__state, plain({ unfinished: true, unsaved: job.book.unsaved }));
      const fields = Object.entries(this.declaration.inputs).filter(([name]) => name in job.wanted);
      const drifted = fields.some(([name, field]) => !same(field, state[name], props[name]));
      const inputs = { ...Object.fromEntries(fields.map(([name]) => [name, props[name]])), ...hiddenInputs(state) };
      return { id: state.__state ? job.id : id, props, ...(drifted && { inputs: plain(inputs) }) };
    });
  }

  /** Once an id exists, no failure loses it: the engine saves the resource, and the next `up` updates it. */
  private async keepingTheId(job: Job, knownId: string | undefined, work: (job: Job) => Promise<Live>): Promise<State> {
    const withId = <S extends ReturnType<Job["state"]>>(state: S): S => {
      if (knownId !== undefined && knownId !== job.id) state.__state.id = job.id;
      return state;
    };
    try {
      const live = await work(job);
      job.finder.amend(job.parent, live.id, live);
      return withId(job.state(live));
    } catch (error) {
      job.finder.forget(job.parent, job.ownId);
      if (job.unconfirmed) job.ownId = `unconfirmed-${job.entry}`;
      const madeOrFound = job.phase === "create" && this.declaration.create !== undefined;
      if (job.ownId === undefined || (job.operation.writes === 0 && !madeOrFound)) throw error;
      const shown = forUser(error, job.operation.secrets);
      const properties = fitIntoFailure(withId(job.unfinishedState()));
      throw new Unfinished(shown.message.slice(0, 4000), knownId ?? job.id, properties);
    }
  }

  private async perform<T>(
    verb: "create" | "update" | "delete" | "read",
    inputs: Inputs,
    prior: State,
    work: (job: Job) => Promise<T>,
  ): Promise<T> {
    const { declaration, session } = this;
    const custom = verb === "read" ? undefined : inputs.__options?.timeouts?.[verb];
    const seconds = custom ?? (declaration.timeoutMinutes ?? DEFAULT_TIMEOUT_MINUTES) * 60;
    const secrets = secretsIn(declaration, inputs, prior);
    const operation: Operation = {
      deadline: time.now() + seconds * 1000,
      secrets,
      writes: 0,
      progress: (message) => session.print(redact(`${inputs.__label}: ${message}`, secrets)),
    };
    try {
      const job = new Job(
        declaration,
        session,
        session.account(declaration.api, this.config),
        operation,
        inputs,
        prior,
      );
      return await operations
        .run(operation, () => work(job))
        .finally(() => operation.writes > 0 && job.account.inventory.noteWrite(declaration.type));
    } catch (error) {
      throw error instanceof Unfinished ? error : forUser(error, secrets);
    }
  }

  private expectReplacement(inputs: Inputs): void {
    if (hasUnknown(inputs)) return;
    const resource = resourceKey(this.declaration.type, inputs);
    this.session.plans.expectReplacement(resource, () => this.perform("create", inputs, {}, rehearse));
  }

  /** Notes that an entry stays in the program, and says what a preview would not show of it. */
  private keep(id: string, olds: State, news: Inputs): void {
    const { declaration, session } = this;
    const book = bookkeepingOf(olds);
    const claim = claimOf(declaration, book.id ?? id, book, news);
    const rival = session.claims.rivalOf(claim);
    session.claims.add(claim);
    if (rival) session.print(`${claim.label}: warning: "${rival.label}" manages ${id} too. Remove one of the two`);
    const { before = {} } = session.plans.of(claim.resource);
    for (const name of Object.keys(news).filter(
      (key) => !(key in before) && standsForOmitted(declaration, olds, news, key),
    )) {
      session.print(
        `${claim.label}: an empty ${name} leaves what the vendor gave it. To clear that, run \`pulumi up\` with a value first`,
      );
    }
    if (book.account === (this.accountDigest() ?? book.account)) return;
    session.printOnce(
      `settings of ${declaration.api.title}`,
      `${claim.label}: warning: its provider or settings have changed, which moves nothing to another ${declaration.api.title} account. ` +
        "`pulumi refresh` checks that they still lead to it",
    );
  }

  /** Nothing without valid settings, which a preview does not need. */
  private accountDigest(): string | undefined {
    try {
      return this.session.account(this.declaration.api, this.config).digest;
    } catch {
      return undefined;
    }
  }
}

/** The form of error from which the SDK's host saves a resource. */
class Unfinished extends Error {
  readonly reasons: string[];

  constructor(
    message: string,
    readonly id: string,
    readonly properties: State,
  ) {
    super(message);
    this.reasons = [message];
    this.stack = "";
  }
}
