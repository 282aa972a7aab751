import type { dynamic } from "@pulumi/pulumi";
import { refuse } from "../errors";
import { type Operation, operations } from "../http/operation";
import { redact } from "../http/redact";
import { time } from "../http/time";
import type { Config } from "../settings";
import { remove, update } from "./change";
import { check } from "./check";
import { create } from "./create";
import type { Declaration, Live } from "./define";
import { diff } from "./diff";
import { forUser, secretsIn } from "./failure";
import { Job } from "./job";
import { locate, locateNamed } from "./locate";
import { rehearse } from "./rehearsal";
import type { Session } from "./session";
import { bookkeepingOf, fitIntoFailure, hiddenInputs, type Inputs, type State } from "./state";
import { hasUnknown, plain, same } from "./values";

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
    if ("__label" in olds) this.session.expectPlan(this.resourceKey(news));
    return check(this.declaration, olds, news).catch((error: unknown) => {
      throw forUser(error, secretsIn(this.declaration, news));
    });
  }

  async diff(id: string, olds: State, news: Inputs): Promise<dynamic.DiffResult> {
    try {
      // The engine also asks in order to draw a refresh, which must not fail, and about the dependants of something
      // that it will delete, with their old inputs made unknown.
      const planning = this.session.takePlan(this.resourceKey(news));
      const dependant = !planning && hasUnknown(news);
      const { refusals, ...result } = diff(this.declaration, id, olds, news, dependant);
      if (refusals.length > 0 && (planning || dependant)) refuse(refusals.join("\n"));
      if (planning && result.replaces.length === 0) this.claim(id, olds);
      else if (planning && !hasUnknown(news)) {
        this.session.expectReplacement(this.resourceKey(news), () => this.perform("create", news, {}, rehearse));
      }
      return result;
    } catch (error) {
      throw forUser(error, secretsIn(this.declaration, olds, news));
    }
  }

  create(inputs: Inputs): Promise<dynamic.CreateResult<State>> {
    this.session.noteCreate(this.resourceKey(inputs));
    return this.perform("create", inputs, {}, async (job) => {
      const outs = await this.keepingTheId(job, undefined, create);
      this.claim(job.id, outs);
      return { id: job.id, outs };
    });
  }

  update(id: string, olds: State, news: Inputs): Promise<dynamic.UpdateResult<State>> {
    return this.perform("update", news, olds, async (job) => ({
      outs: await this.keepingTheId(job, id, () => update(job, id)),
    }));
  }

  async delete(id: string, state: State): Promise<void> {
    await this.session.rehearseReplacements();
    return this.perform("delete", state, state, async (job) => {
      if (this.session.claimedByAnother(this.objectKey(id, state), job.book.entry)) {
        return job.progress(`${id} was not deleted: a resource that stays in the program manages it`);
      }
      try {
        await remove(job, id);
        if (this.declaration.create) job.finder.amend(job.parent, job.ownId ?? "", undefined);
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
      const job = new Job(declaration, session.account(declaration.api, this.config), operation, inputs, prior);
      return await operations
        .run(operation, () => work(job))
        .finally(() => operation.writes > 0 && job.account.inventory.noteWrite(declaration.type));
    } catch (error) {
      throw error instanceof Unfinished ? error : forUser(error, secrets);
    }
  }

  private claim(id: string, state: State): void {
    this.session.claim(this.objectKey(id, state), bookkeepingOf(state).entry ?? "");
  }

  /** Without the account: a changed key must not make one object look like two. */
  private objectKey(id: string, { __state }: State): string {
    return `${this.declaration.type} ${__state?.id ?? id} ${__state?.stamp ?? ""}`;
  }

  private resourceKey({ __label }: Inputs): string {
    return `${this.declaration.type} ${__label}`;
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
