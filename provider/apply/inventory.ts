import { time } from "../http/time";

const MAX_AGE_MS = 60_000;

interface Listing<T> {
  items: Promise<Map<string, T>>;
  settled: boolean;
  startedAt: number;
  /** The account's write count when the listing was asked for. */
  startedAfter: number;
}

/** A cached listing is reused if it was requested after at least this many writes. `Infinity` forces a request. */
export type Freshness = number;
export const ANY_AGE: Freshness = 0;
export const FRESH: Freshness = Infinity;

/** Caches a run's listings and amends them after our writes, so that a place is not listed once for each object. */
export class Inventory {
  private readonly listings = new Map<string, Listing<unknown>>();
  private readonly lastWrite = new Map<string, number>();
  private writes = 0;

  noteWrite(type: string): void {
    this.lastWrite.set(type, ++this.writes);
  }

  /** Newer than the last write by a resource of this type. */
  after(type: string | undefined): Freshness {
    return this.lastWrite.get(type ?? "") ?? ANY_AGE;
  }

  /** Newer than the last write by any other type, whose side effects we do not track. */
  afterOthers(type: string): Freshness {
    return Math.max(ANY_AGE, ...[...this.lastWrite].filter(([other]) => other !== type).map(([, count]) => count));
  }

  list<T extends { id: string }>(key: string, freshness: Freshness, load: () => Promise<T[]>): Promise<Map<string, T>> {
    const known = this.listings.get(key) as Listing<T> | undefined;
    const expired = known?.settled && time.now() - known.startedAt >= MAX_AGE_MS;
    if (known && known.startedAfter >= freshness && !expired) return known.items;
    const items = load().then((loaded) => new Map(loaded.map((item) => [item.id, item])));
    const listing = { items, settled: false, startedAt: time.now(), startedAfter: this.writes };
    this.listings.set(key, listing);
    items.then(
      () => (listing.settled = true),
      () => this.listings.get(key) === listing && this.forget(key),
    );
    return items;
  }

  /** Updates one object in a cached or pending listing. `undefined` removes the object. */
  amend<T>(key: string, id: string, item: T | undefined): void {
    this.listings.get(key)?.items.then(
      (items) => (item === undefined ? items.delete(id) : items.set(id, item)),
      () => undefined,
    );
  }

  forget(key: string): void {
    this.listings.delete(key);
  }
}
