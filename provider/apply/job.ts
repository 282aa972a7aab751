import { randomBytes } from "node:crypto";
import { refuse } from "../errors";
import type { Operation } from "../http/operation";
import { time } from "../http/time";
import { type Claim, claimOf } from "./claims";
import type { Bag, Declaration, Live, Place, Run, WaitOptions } from "../declaration/define";
import { isStock, standsForOmitted } from "../plan/diff";
import { secretsIn } from "./failure";
import { Finder } from "./finder";
import { ANY_AGE, FRESH, type Freshness } from "./inventory";
import { type Plan, resourceKey } from "../host/plans";
import type { Account, Session } from "../host/session";
import { snapshot, stampOf } from "../state/snapshot";
import { type Bookkeeping, bookkeepingOf, FORMAT, hiddenInputs, type Inputs, type State } from "../state/format";
import type { Fields, OutputFields } from "../declaration/types";
import { displayType, fieldOf, hasIdentity, holds, isEmpty, plain, same, saysNothing } from "../declaration/values";
import { waitFor } from "./waiter";

const CLEAN_UP_MS = 10 * 60_000;

type AnyRun = Run<Fields, OutputFields, Place, Live>;

/** One operation on one object: what is known of it so far, and the `run` that its declaration is handed. */
export class Job implements AnyRun {
  phase: AnyRun["phase"] = "update";
  parent: Place = { id: "", name: "" };
  /** The vendor's id, from the moment that there is one. */
  ownId: string | undefined;
  live: Live | undefined;
  /** A create was sent under a unique name, and no object has been seen. */
  unconfirmed = false;
  wanted: Bag;
  readonly plan: Plan;
  readonly memo: Bag;
  readonly finder: Finder;
  readonly book: Partial<Bookkeeping>;
  /** Tells this state entry from another that points at the same object. */
  readonly entry: string;

  private readonly learnt: Bag = {};
  private writesWhenRead = 0;

  constructor(
    readonly declaration: Declaration,
    readonly session: Session,
    readonly account: Account,
    readonly operation: Operation,
    readonly inputs: Inputs,
    readonly prior: State,
  ) {
    this.book = bookkeepingOf(prior);
    this.entry = this.book.entry ?? randomBytes(4).toString("hex");
    this.memo = plain(prior.__memo ?? {});
    this.finder = new Finder(declaration, account);
    this.plan = session.plans.of(resourceKey(declaration.type, inputs));
    this.wanted = Object.fromEntries(
      Object.entries(inputs).filter(
        ([name]) => name in declaration.inputs && !standsForOmitted(declaration, prior, inputs, name),
      ),
    );
  }

  get replacing(): Bag | undefined {
    return this.phase === "create" ? this.plan.before : undefined;
  }

  claimTo(live: Live): Claim {
    const stamp = stampOf(this.declaration, this.parent, live);
    return claimOf(this.declaration, this.id, { entry: this.entry, stamp }, this.inputs);
  }

  get id(): string {
    return this.finder.idOf(this.parent, this.ownId ?? "");
  }

  /** `LunaNode Volume`, for messages. */
  get noun(): string {
    return `${this.declaration.api.title} ${displayType(this.declaration.type).replace(/.*\./, "")}`;
  }

  /** Whether something was written since the object was last read. */
  get stale(): boolean {
    return this.operation.writes > this.writesWhenRead;
  }

  /** Reads the object. Nothing means that it is proven gone. */
  async look(freshness: Freshness): Promise<Live | undefined> {
    const writes = this.operation.writes;
    const live = (await this.finder.read(this.ownId ?? "", freshness, this)) ?? (await this.lookUnderNewId());
    if (live) [this.live, this.ownId, this.writesWhenRead] = [live, live.id, writes];
    return live;
  }

  /** The identities that updates not known to have finished were giving the object. */
  get becoming(): Bag[] {
    return (this.memo.becoming ?? []) as Bag[];
  }

  private async lookUnderNewId(): Promise<Live | undefined> {
    if (this.becoming.length === 0) return undefined;
    const listed = [...(await this.finder.list(this.parent, ANY_AGE)).values()];
    const bystanders = (this.memo.bystanders ?? []) as string[];
    const moved = listed.find(
      (live) =>
        !bystanders.includes(live.id) && this.becoming.some((next) => hasIdentity(this.declaration, live, next)),
    );
    return moved && this.finder.read(moved.id, ANY_AGE, this);
  }

  changed = (...names: string[]): boolean =>
    names.some((name) => {
      const [field, value] = [fieldOf(this.declaration, name), this.wanted[name]];
      if (value === undefined || !this.live) return false;
      if (!field.unreadable && this.live[name] !== undefined) return !holds(field, name, this.live, value);
      // What cannot be read was sent by the create, or is taken as declared.
      const applied = name in this.learnt ? this.learnt[name] : this.phase === "update" ? this.prior[name] : value;
      return applied === undefined ? !saysNothing(field, value) : !same(field, applied, value);
    });

  ignored = (name: string): boolean => this.inputs.__options?.ignore?.includes(name) ?? false;

  learn = (facts: Bag): void => {
    Object.assign(this.learnt, facts);
    this.operation.secrets.push(...secretsIn(this.declaration, facts));
  };

  assume = (live: Live): void => {
    if (this.ownId !== undefined && this.ownId !== live.id) this.finder.amend(this.parent, this.ownId, undefined);
    this.ownId = live.id;
    this.live = this.finder.inPlace(this.parent, live);
    this.writesWhenRead = this.operation.writes;
    this.finder.amend(this.parent, live.id, live);
  };

  reread = async (): Promise<Live> =>
    (this.declaration.detail && !this.declaration.listChanges ? await this.look(ANY_AGE) : undefined) ??
    (await this.look(FRESH)) ??
    refuse(
      `${this.noun} ${this.id} disappeared while it was being changed.\nRun \`pulumi refresh\`, then \`pulumi up\`.`,
    );

  until = async (what: string, test: (live: Live) => boolean, options?: WaitOptions): Promise<Live> => {
    if (this.live && !this.stale && test(this.live)) return this.live;
    return this.waitFor(what, () => this.reread().then((live) => test(live) && live), options);
  };

  untilGone = async (): Promise<void> => {
    const id = this.ownId ?? "";
    const gone = async (): Promise<boolean> => !(await this.finder.list(this.parent, FRESH, id)).has(id);
    await this.waitFor("the deletion to finish", gone, { advice: "Run the command again to carry on." });
  };

  discard = (): void => {
    if (this.phase === "create") this.ownId = undefined;
  };

  waitFor = <T>(what: string, probe: () => Promise<T | undefined | false>, options?: WaitOptions): Promise<T> =>
    waitFor(this.operation, what, probe, options);

  exclusively = <T>(key: string, task: () => Promise<T>): Promise<T> => this.account.locks.run(key, task);

  progress = (message: string): void => this.operation.progress(message);

  allowCleanUp = (): void => {
    this.operation.deadline = Math.max(this.operation.deadline, time.now() + CLEAN_UP_MS);
  };

  /** The state to store once the object is as the last reading shows it. */
  state(live: Live): State & { __state: Bookkeeping } {
    const declared = this.declared();
    const { values, aka } = snapshot(this.declaration, live, declared, { ...this.prior, ...this.learnt });
    const omitted = Object.keys(this.declaration.inputs).filter((name) => name in values && !(name in declared));
    const chosen = omitted.filter((name) => this.wasChosen(name, values[name]));
    return this.wrap(values, {
      stamp: stampOf(this.declaration, this.parent, live),
      aka,
      omitted: omitted.length > 0 ? omitted : undefined,
      chosen: chosen.length > 0 ? chosen : undefined,
    });
  }

  /** Whether an omitted text or list holds something other than what the vendor gave the new object. */
  private wasChosen(name: string, value: unknown): boolean {
    if (isEmpty(value) || (typeof value !== "string" && !Array.isArray(value))) return false;
    if (this.phase === "create" || (this.book.unfinished && !(name in this.prior))) return false;
    const stock = isStock(this.declaration, this.prior, name);
    return !stock || !same(fieldOf(this.declaration, name), this.prior[name], value);
  }

  /** The state to store after a failure: the id is kept, and nothing counts as applied that may not be. */
  unfinishedState(): State & { __state: Bookkeeping } {
    const base = this.phase === "update" ? this.prior : this.declared();
    const values = Object.entries({ ...base, ...this.learnt }).filter(([name]) => !name.startsWith("__"));
    const stamp = this.live && stampOf(this.declaration, this.parent, this.live);
    const { aka, omitted, chosen } = this.book;
    const known = Object.fromEntries(values);
    return this.wrap(
      { ...known, ...this.declaration.compute?.(known) },
      { stamp, aka, omitted, chosen, unfinished: true, unconfirmed: this.unconfirmed || undefined },
    );
  }

  private declared(): Bag {
    return Object.fromEntries(Object.entries(this.wanted).filter(([name]) => this.inputs[name] !== undefined));
  }

  private wrap(values: Bag, book: Partial<Bookkeeping>): State & { __state: Bookkeeping } {
    return plain({
      ...values,
      ...hiddenInputs(this.inputs),
      __state: { format: FORMAT, entry: this.entry, account: this.account.digest, ...book },
      __memo: Object.keys(this.memo).length > 0 ? this.memo : undefined,
    });
  }
}
