import type { dynamic } from "@pulumi/pulumi";
import { claimOf } from "../apply/claims";
import { create } from "../apply/create";
import type { Job } from "../apply/job";
import { keepingTheId } from "../apply/outcome";
import { read } from "../apply/read";
import { rehearse } from "../apply/rehearsal";
import { remove } from "../apply/remove";
import { openJob } from "../apply/run";
import { update } from "../apply/update";
import type { Declaration } from "../declaration/declaration";
import type { Phase } from "../declaration/run";
import { hasUnknown } from "../declaration/values";
import { refuse } from "../errors";
import { type Operation, operations } from "../http/operation";
import { redact } from "../http/redact";
import { time } from "../http/time";
import { check } from "../plan/check";
import { diff, refusalsOfForced } from "../plan/diff";
import { type Config, requireDefaultAllowed } from "../settings";
import { type Inputs, resourceKey, type State } from "../state/format";
import { lastDeclared } from "../state/omitted";
import { secretsIn } from "../state/secrets";
import { forUser } from "./failure";
import type { Session } from "./session";
import { noteStaying } from "./staying";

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
      const { warnings, ...checked } = await check(declaration, olds, news, unconfirmedName, (type) =>
        session.plans.declared(type),
      );
      if (checked.failures.length > 0) return checked;
      for (const warning of warnings) session.printOnce(resource + warning, `${news.__label}: warning: ${warning}`);
      session.plans.of(resource).checked = { type: declaration.type, inputs: checked.inputs };
      const refusals = forced ? refusalsOfForced(declaration, checked.inputs) : [];
      if (refusals.length > 0) refuse(refusals.join("\n"));
      // With --replace this is the only call before the delete.
      if (facts.deletesFirst && !("__label" in olds)) this.expectReplacement(checked.inputs);
      await session.dispatches.afterCheck(declaration, this.config, news, checked.inputs);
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
      const { refusals, changed, ...result } = diff(declaration, id, olds, news, dependant);
      if (refusals.length > 0 && (planning || dependant)) refuse(refusals.join("\n"));
      if (!planning) return result;
      if (result.replaces.length > 0) this.expectReplacement(news);
      else noteStaying(session, this.config, { declaration, id, olds, news });
      if (result.changes && result.replaces.length === 0) this.caution(olds, news);
      if (result.replaces.includes("id")) session.plans.of(resource).unconfirmedName = olds.__options?.autoName;
      if (result.replaces.length === 0) {
        const { facts } = session.plans.of(resource);
        await session.dispatches.afterDiff(
          declaration,
          facts,
          { id, state: olds },
          news,
          result.changes ? changed : undefined,
        );
      }
      return result;
    } catch (error) {
      throw forUser(error, secretsIn(declaration, olds, news));
    }
  }

  create(inputs: Inputs): Promise<dynamic.CreateResult<State>> {
    const { declaration, session } = this;
    session.plans.noteCreate(resourceKey(declaration.type, inputs));
    return this.perform("create", inputs, {}, async (job) => {
      const outs = await keepingTheId(job, undefined, () => create(job));
      const { id } = job.tracker;
      session.claims.add(claimOf(declaration, id, outs.__state, inputs));
      return { id, outs };
    });
  }

  update(id: string, olds: State, news: Inputs): Promise<dynamic.UpdateResult<State>> {
    return this.perform("update", news, olds, async (job) => ({
      outs: await keepingTheId(job, id, () => update(job, id)),
    }));
  }

  async delete(id: string, state: State): Promise<void> {
    await this.session.plans.rehearseReplacements();
    return this.perform("delete", state, state, (job) => remove(job, id));
  }

  read(id: string, state: State = {}): Promise<dynamic.ReadResult<State>> {
    return this.perform("read", lastDeclared(state), state, (job) => read(job, id));
  }

  private caution(olds: State, news: Inputs): void {
    const adopted = olds.__options?.import !== undefined;
    const caution = this.declaration.caution?.({ prior: olds, wanted: news, memo: olds.__memo ?? {}, adopted });
    if (caution) this.session.print(`${news.__label}: warning: ${caution}`);
  }

  private expectReplacement(inputs: Inputs): void {
    if (hasUnknown(inputs)) return;
    const resource = resourceKey(this.declaration.type, inputs);
    this.session.plans.expectReplacement(resource, () => this.perform("rehearse", inputs, {}, rehearse));
  }

  private async perform<T>(
    phase: Exclude<Phase, "adopt">,
    inputs: Inputs,
    prior: State,
    work: (job: Job) => Promise<T>,
  ): Promise<T> {
    const { declaration, session } = this;
    const custom = phase === "read" ? undefined : inputs.__options?.timeouts?.[phase === "rehearse" ? "create" : phase];
    const seconds = custom ?? (declaration.timeoutMinutes ?? DEFAULT_TIMEOUT_MINUTES) * 60;
    const secrets = secretsIn(declaration, inputs, prior);
    const operation: Operation = {
      deadline: time.now() + seconds * 1000,
      secrets,
      writes: 0,
      progress: (message) => session.print(redact(`${inputs.__label}: ${message}`, secrets)),
    };
    try {
      const account = session.accounts.of(declaration.api, this.config);
      const surroundings = session.surroundingsOf(resourceKey(declaration.type, inputs));
      const job = openJob({ declaration, account, operation, surroundings, inputs, prior }, phase);
      return await operations
        .run(operation, () => work(job))
        .finally(() => operation.writes > 0 && account.inventory.noteWrite(declaration.type));
    } catch (error) {
      throw forUser(error, secrets);
    }
  }
}
