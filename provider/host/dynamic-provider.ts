import type { dynamic } from "@pulumi/pulumi";
import { Claims } from "../apply/claims";
import { Lifecycle } from "../apply/lifecycle";
import { Masking } from "../apply/masking";
import type { Declaration } from "../declaration/declaration";
import { hasUnknown } from "../declaration/values";
import { HostkitError, messageOf, refuse } from "../errors";
import { changedLeaves } from "../plan/changed-leaves";
import { check } from "../plan/check";
import { diff, refusalsOfForced } from "../plan/diff";
import { type Config, requireDefaultAllowed } from "../settings";
import { decode, decodeIfInState, encodeInputs, encodeState, type Properties } from "../state/encoding";
import { type Request, resourceKey } from "../state/format";
import { correctNothingChanged, forUser } from "./failure";
import type { Session } from "./session";
import { exchangesParts, type Planning, predecessorFor } from "./stack-hints";
import { noteStaying } from "./staying";

/** What the SDK's host calls for one resource type. It decodes each call for the core, and encodes the result. */
export class DynamicProvider implements dynamic.ResourceProvider {
  private config: Config = () => undefined;

  constructor(
    private readonly declaration: Declaration,
    private readonly session: Session,
  ) {}

  /** This must not await anything, because the SDK's host uses the provider before `configure` has returned. */
  async configure({ config }: { config: { get: Config } }): Promise<void> {
    this.config = (key) => config.get(key);
  }

  async check(olds: Properties, news: Properties): Promise<dynamic.CheckResult<Properties>> {
    const { declaration, session } = this;
    const [before, given] = [decodeIfInState(olds), decode(news)];
    const resource = resourceKey(declaration.type, given);
    try {
      requireDefaultAllowed(declaration.api.namespace, this.config);
      const forced = session.intents.noteCheck(resource, before, given);
      const intent = session.intents.of(resource);
      const name = intent.formerName ?? intent.unconfirmedName;
      const { request, failures, warnings } = await check(declaration, before, given, name, (type) =>
        session.intents.declared(type),
      );
      if (failures.length > 0) return { inputs: news, failures };
      for (const warning of warnings) session.warnOnce(resource + warning, request.label, warning);
      intent.checked = { type: declaration.type, request };
      const refusals = forced ? refusalsOfForced(declaration, request) : [];
      if (refusals.length > 0) refuse(refusals.join("\n"));
      // With --replace this is the only call before the delete.
      if (intent.facts.deletesFirst && !before) this.expectReplacement(request);
      await session.previewReports.afterCheck(declaration, this.config, given, request);
      return { inputs: encodeInputs(declaration.type, request), failures };
    } catch (error) {
      throw forUser(error, new Masking(declaration, given));
    }
  }

  async diff(id: string, olds: Properties, news: Properties): Promise<dynamic.DiffResult> {
    const { declaration, session } = this;
    const [prior, request] = [decode(olds), decode(news)];
    try {
      if (session.intents.noteDiff(resourceKey(declaration.type, request)))
        return await this.plan({ declaration, id, prior, request });
      // The engine also calls diff to display a refresh, which must not fail, and for the dependants of a resource that
      // it will delete. The dependants' old inputs then arrive as unknown.
      const isDependant = hasUnknown(request);
      const { refusals, changes, replaces, deleteBeforeReplace } = diff(declaration, id, prior, request, isDependant);
      if (refusals.length > 0 && isDependant) refuse(refusals.join("\n"));
      return { changes, replaces, deleteBeforeReplace };
    } catch (error) {
      throw forUser(error, new Masking(declaration, request, prior));
    }
  }

  async create(inputs: Properties): Promise<dynamic.CreateResult<Properties>> {
    const request = decode(inputs);
    this.session.intents.noteCreate(resourceKey(this.declaration.type, request));
    const { id, stored } = await this.perform(request, (lifecycle) => lifecycle.create(request));
    return { id, outs: encodeState(this.declaration.type, stored) };
  }

  async update(id: string, olds: Properties, news: Properties): Promise<dynamic.UpdateResult<Properties>> {
    const request = decode(news);
    const stored = await this.perform(request, (lifecycle) => lifecycle.update(id, decode(olds), request));
    return { outs: encodeState(this.declaration.type, stored) };
  }

  async delete(id: string, state: Properties): Promise<void> {
    const { intents } = this.session;
    const prior = decode(state);
    await intents.rehearseReplacements();
    await this.perform(prior, (lifecycle) => lifecycle.delete(id, prior));
    const intent = intents.of(resourceKey(this.declaration.type, prior));
    intent.deletedFirst = intent.checked !== undefined && !intent.createBegun;
  }

  async read(knownId: string, state?: Properties): Promise<dynamic.ReadResult<Properties>> {
    const { type } = this.declaration;
    const prior = decode(state);
    const { id, stored, drifted } = await this.perform(prior, (lifecycle) => lifecycle.read(knownId, prior));
    return {
      id,
      ...(stored && { props: encodeState(type, stored) }),
      ...(drifted && { inputs: encodeInputs(type, drifted) }),
    };
  }

  /** A diff on which the engine will act. */
  private async plan(planning: Planning): Promise<dynamic.DiffResult> {
    const { declaration, id, prior, request } = planning;
    const { session } = this;
    const resource = resourceKey(declaration.type, request);
    const [intent, context] = [session.intents.of(resource), session.contextOf(resource)];
    const predecessor = await predecessorFor(planning, context);
    const { changed, changes, replaces, deleteBeforeReplace } = diff(declaration, id, prior, request, false);
    // Reverting a replacement also removes its allowDataLoss from the program, so the stored consent is used.
    const consent = predecessor && prior.values.allowDataLoss === true && { allowDataLoss: true };
    const { refusals } = diff(declaration, id, prior, { ...request, values: { ...request.values, ...consent } }, false);
    if (refusals.length > 0) refuse(refusals.join("\n"));

    if (replaces.length > 0) {
      intent.replacedId = prior.metadata.id ?? id;
      intent.formerName = predecessor?.stored.options.autoName;
      if (replaces.includes("id")) intent.unconfirmedName = prior.options.autoName;
      this.expectReplacement(request);
      return { changes, replaces, deleteBeforeReplace };
    }
    const updates = changes || (await exchangesParts(planning, context));
    const repair = (): Promise<unknown> =>
      this.perform(request, (lifecycle) => lifecycle.update(id, prior, request)).catch((error: unknown) =>
        refuse(messageOf(error)),
      );
    noteStaying(session, this.config, planning, updates ? undefined : repair);
    if (updates) this.describeUpdate(planning, changed);
    this.nameChangedLeaves(planning, changed);
    await session.previewReports.afterDiff(planning, intent.facts, updates ? changed : undefined);
    return { changes: updates, replaces, deleteBeforeReplace };
  }

  private describeUpdate({ declaration, prior, request }: Planning, names: string[]): void {
    const state = { values: prior.values, memo: prior.memo, adopted: prior.options.import !== undefined };
    const changed = (...asked: string[]): boolean => asked.some((name) => names.includes(name));
    const { warning, notice } = declaration.describe?.({ args: request.values, state, changed }) ?? {};
    if (notice) this.session.print(`${request.label}: ${notice}`);
    if (warning) this.session.warn(request.label, warning);
  }

  private nameChangedLeaves({ declaration, prior, request }: Planning, changed: string[]): void {
    const leaves = changed.flatMap((name) => changedLeaves(declaration, name, prior.values, request.values));
    const names = leaves.filter((path) => path.length > 1).map((path) => path.join("."));
    if (names.length > 0) this.session.print(`${request.label}: this changes ${names.join(", ")}`);
  }

  /** Schedules a rehearsal, so that a replacement that cannot be created fails before the old object is deleted. */
  private expectReplacement(request: Request): void {
    if (hasUnknown(request)) return;
    const explain = (error: unknown): never => {
      if (!(error instanceof HostkitError)) throw error;
      const outcome = `Nothing was deleted, because the replacement of "${request.label}" could not be made.`;
      throw new HostkitError(error.kind, `${error.message}\n${outcome}`);
    };
    // A claim made by the rehearsal would stop the old object's delete. That is wanted only for an adoption.
    const claims = request.options.import === undefined ? new Claims() : this.session.claims;
    this.session.intents.expectReplacement(resourceKey(this.declaration.type, request), () =>
      this.perform(request, (lifecycle) => lifecycle.rehearse({ op: "replace" }, request).catch(explain), claims),
    );
  }

  private async perform<T>(
    request: Request,
    work: (lifecycle: Lifecycle) => Promise<T>,
    claims = this.session.claims,
  ): Promise<T> {
    const { declaration, session } = this;
    const resource = resourceKey(declaration.type, request);
    let lifecycle: Lifecycle | undefined;
    const masking = (): Masking => lifecycle?.masking ?? new Masking(declaration, request);
    try {
      lifecycle = new Lifecycle(
        declaration,
        session.accounts.of(declaration.api, this.config),
        { ...session.contextOf(resource), claims },
        {
          progress: (message) => session.print(masking().ownText(`${request.label}: ${message}`)),
          warn: (message) => session.warn(masking().ownText(request.label), masking().ownText(message)),
        },
      );
      return await work(lifecycle);
    } catch (error) {
      correctNothingChanged(error, {
        hasWritten: lifecycle?.hasWritten,
        deletedFirst: session.intents.of(resource).deletedFirst,
      });
      throw forUser(error, masking());
    }
  }
}
