import type { AnyContext, Declaration } from "../declaration/declaration";
import type { Bag, Live, Place } from "../declaration/live";
import { displayType, hasIdentity } from "../declaration/values";
import { refuse } from "../errors";
import type { Operation } from "../http/operation";
import type { Finder } from "./finder";
import { ANY_AGE, FRESH, type Freshness } from "./inventory";
import type { Notes } from "./notes";

/** Tracks one object through an operation: its place, its id and its latest reading. */
export class Tracker {
  place: Place = { id: "", name: "" };
  /** The vendor's id, set as soon as it is known. */
  ownId: string | undefined;
  live: Live | undefined;
  private writesWhenRead = 0;

  constructor(
    private readonly declaration: Declaration,
    readonly finder: Finder,
    private readonly operation: Operation,
    private readonly notes: Notes,
    private readonly context: () => AnyContext,
  ) {}

  /** The id in Pulumi's form, which includes the place. */
  get id(): string {
    return this.finder.idOf(this.place, this.ownId ?? "");
  }

  /** `LunaNode Volume`, for messages. */
  get noun(): string {
    return `${this.declaration.api.title} ${displayType(this.declaration.type).replace(/.*\./, "")}`;
  }

  /** The last reading, unless something has been written since. */
  get current(): Live | undefined {
    return this.operation.writes > this.writesWhenRead ? undefined : this.live;
  }

  async neighbours(freshness: Freshness, sought?: string): Promise<Live[]> {
    return [...(await this.finder.list(this.place, freshness, sought)).values()];
  }

  /** The objects in the place or, for a type that cannot be listed, only the one with the wanted name. */
  candidatesFor(wanted: Bag, freshness: Freshness): Promise<Live[]> {
    const [key] = this.declaration.identity.by;
    return this.neighbours(freshness, key && String(wanted[key]));
  }

  async withIdentity(wanted: Bag, freshness: Freshness): Promise<Live[]> {
    const listed = await this.candidatesFor(wanted, freshness);
    return listed.filter((live) => hasIdentity(this.declaration, live, wanted));
  }

  /** Reads the object. Nothing means that it is proven gone. */
  async look(freshness: Freshness): Promise<Live | undefined> {
    const writes = this.operation.writes;
    const live = (await this.finder.read(this.ownId ?? "", freshness, this.context())) ?? (await this.lookUnderNewId());
    if (live) [this.live, this.ownId, this.writesWhenRead] = [live, live.id, writes];
    return live;
  }

  async reread(): Promise<Live> {
    return (
      (this.declaration.detailIsWhole ? await this.look(ANY_AGE) : undefined) ??
      (await this.look(FRESH)) ??
      refuse(
        `${this.noun} ${this.id} disappeared while it was being changed.\nRun \`pulumi refresh\`, then \`pulumi up\`.`,
      )
    );
  }

  async isGone(): Promise<boolean> {
    const id = this.ownId ?? "";
    return !(await this.finder.list(this.place, FRESH, id)).has(id);
  }

  /** Records the object's state as a write reported it, which saves a read. */
  assume(live: Live): void {
    if (this.ownId !== undefined && this.ownId !== live.id) this.finder.amend(this.place, this.ownId, undefined);
    [this.live, this.ownId] = [this.finder.inPlace(this.place, live), live.id];
    this.writesWhenRead = this.operation.writes;
    this.finder.amend(this.place, live.id, live);
  }

  /** Drops the cached listing that holds the object, because the listing may now be wrong. */
  invalidateCache(): void {
    this.finder.forget(this.place, this.ownId);
  }

  private async lookUnderNewId(): Promise<Live | undefined> {
    const { becoming, bystanders = [] } = this.notes;
    if (!becoming) return undefined;
    const moved = (await this.neighbours(ANY_AGE)).find(
      (live) => !bystanders.includes(live.id) && becoming.some((next) => hasIdentity(this.declaration, live, next)),
    );
    return moved && this.finder.read(moved.id, ANY_AGE, this.context());
  }
}
