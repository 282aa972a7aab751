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
import { messageOf, refuse } from "../errors";
import { type Operation, operations } from "../http/operation";
import { redact } from "../http/redact";
import { time } from "../http/time";
import { check } from "../plan/check";
import { diff, refusalsOfForced } from "../plan/diff";
import { type Config, requireDefaultAllowed } from "../settings";
import { type Inputs, resourceKey, type State } from "../state/format";
import { lastDeclared } from "../state/omitted";
import { secretsIn } from "../state/secrets";
import { forUser, truthful } from "./failure";
import type { Session } from "./session";
import { exchangesParts, type Planning, predecessorFor } from "./stack-hints";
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
      const { facts, unconfirmedName, formerName } = session.plans.of(resource);
      const { warnings, ...checked } = await check(declaration, olds, news, formerName ?? unconfirmedName, (type) =>
        session.plans.declared(type),
      );
      if (checked.failures.length > 0) return checked;
      for (const warning of warnings) session.printOnce(resource + warning, `${news.__label}: warning: ${warning}`);
      session.plans.of(resource).checked = { type: declaration.type, inputs: checked.inputs };
      const refusals = forced ? refusalsOfForced(declaration, checked.inputs) : [];
      if (refusals.length > 0) refuse(refusals.join("\n"));
      // With --replace this is the only call before the delete.
      if (facts.deletesFirst && !("__label" in olds)) this.expectReplacement(checked.inputs);
      await session.previewReports.afterCheck(declaration, this.config, news, checked.inputs);
      return checked;
    } catch (error) {
      throw forUser(error, secretsIn(declaration, news));
    }
  }

  async diff(id: string, olds: State, news: Inputs): Promise<dynamic.DiffResult> {
    const { declaration, session } = this;
    try {
      if (session.plans.noteDiff(resourceKey(declaration.type, news)))
        return await this.plan({ declaration, id, olds, news });
      // The engine also asks in order to draw a refresh, which must not fail, and about the dependants of something
      // that it will delete, with their old inputs made unknown.
      const isDependant = hasUnknown(news);
      const { refusals, changes, replaces, deleteBeforeReplace } = diff(declaration, id, olds, news, isDependant);
      if (refusals.length > 0 && isDependant) refuse(refusals.join("\n"));
      return { changes, replaces, deleteBeforeReplace };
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
    await this.perform("delete", state, state, (job) => remove(job, id));
    this.session.plans.of(resourceKey(this.declaration.type, state)).deletedFirst = true;
  }

  read(id: string, state: State = {}): Promise<dynamic.ReadResult<State>> {
    return this.perform("read", lastDeclared(state), state, (job) => read(job, id));
  }

  /** A diff on which the engine will act. */
  private async plan(planning: Planning): Promise<dynamic.DiffResult> {
    const { declaration, id, olds, news } = planning;
    const { session } = this;
    const resource = resourceKey(declaration.type, news);
    const [plan, context] = [session.plans.of(resource), session.contextOf(resource)];
    const predecessor = await predecessorFor(planning, context);
    const { refusals, changed, ...result } = diff(declaration, id, olds, news, false);
    // A revert takes out the consent that was given for the replacement which it undoes.
    const hasEarlierConsent = predecessor !== undefined && olds.allowDataLoss === true;
    const standing = hasEarlierConsent
      ? diff(declaration, id, olds, { ...news, allowDataLoss: true }, false).refusals
      : refusals;
    if (standing.length > 0) refuse(standing.join("\n"));

    if (result.replaces.length > 0) {
      plan.replacedId = olds.__state?.id ?? id;
      plan.formerName = predecessor?.state.__options?.autoName;
      if (result.replaces.includes("id")) plan.unconfirmedName = olds.__options?.autoName;
      this.expectReplacement(news);
      return result;
    }
    result.changes ||= await exchangesParts(planning, context);
    const repair = (): Promise<unknown> =>
      this.perform("update", news, olds, (job) => update(job, id)).catch((error: unknown) => refuse(messageOf(error)));
    noteStaying(session, this.config, planning, result.changes ? undefined : repair);
    if (result.changes) this.caution(olds, news);
    await session.previewReports.afterDiff(
      declaration,
      plan.facts,
      { id, state: olds },
      news,
      result.changes ? changed : undefined,
    );
    return result;
  }

  private caution(olds: State, news: Inputs): void {
    const state = { values: olds, memo: olds.__memo ?? {}, adopted: olds.__options?.import !== undefined };
    const { warning } = this.declaration.describe?.({ args: news, state, changed: () => true }) ?? {};
    if (warning) this.session.print(`${news.__label}: warning: ${warning}`);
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
      warn: (message) => operation.progress(`warning: ${message}`),
    };
    const resource = resourceKey(declaration.type, inputs);
    try {
      const account = session.accounts.of(declaration.api, this.config);
      const context = session.contextOf(resource);
      const job = openJob({ declaration, account, operation, context, inputs, prior }, phase);
      return await operations
        .run(operation, () => work(job))
        .finally(() => operation.writes > 0 && account.inventory.noteWrite(declaration.type));
    } catch (error) {
      const deletedFirst = phase === "create" && session.plans.of(resource).deletedFirst === true;
      throw forUser(truthful(error, { wrote: operation.writes > 0 && !operation.readOnly, deletedFirst }), secrets);
    }
  }
}
