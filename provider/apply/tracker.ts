import type { AnyContext, Declaration } from "../declaration/declaration";
import type { Bag, Live, Place } from "../declaration/live";
import { displayType, hasIdentity } from "../declaration/values";
import { refuse } from "../errors";
import type { Operation } from "../http/operation";
import type { Finder } from "./finder";
import { ANY_AGE, FRESH, type Freshness } from "./inventory";
import type { Notes } from "./notes";

/** Follows one object through an operation: where it is, its id, and what it was last seen to be. */
export class Tracker {
  place: Place = { id: "", name: "" };
  /** The vendor's id, from the moment that there is one. */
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

  /** As Pulumi has it. */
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

  /** The objects in the place. */
  async neighbours(freshness: Freshness, sought?: string): Promise<Live[]> {
    return [...(await this.finder.list(this.place, freshness, sought)).values()];
  }

  /** The same, or where they cannot be listed, the one that has the wanted name. */
  candidatesFor(wanted: Bag, freshness: Freshness): Promise<Live[]> {
    const [key] = this.declaration.identity.by;
    return this.neighbours(freshness, key && String(wanted[key]));
  }

  /** Those of them that have this identity. */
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

  /** Takes a write's own word for what the object now is. */
  assume(live: Live): void {
    if (this.ownId !== undefined && this.ownId !== live.id) this.finder.amend(this.place, this.ownId, undefined);
    [this.live, this.ownId] = [this.finder.inPlace(this.place, live), live.id];
    this.writesWhenRead = this.operation.writes;
    this.finder.amend(this.place, live.id, live);
  }

  /** Drops the list that holds the object, which can no longer be trusted. */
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
