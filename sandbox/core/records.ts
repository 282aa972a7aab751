export function where<Item>(items: Map<unknown, Item>, matches: (item: Item) => boolean = () => true): Item[] {
  return [...items.values()].filter(matches);
}

export function removeWhere<Item>(items: Map<unknown, Item>, matches: (item: Item) => boolean): void {
  for (const [key, item] of items) if (matches(item)) items.delete(key);
}

export function insert<Item extends { id: unknown }>(items: Map<Item["id"], Item>, item: NoInfer<Item>): Item {
  items.set(item.id, item);
  return item;
}

/** Hands out `first`, then each following integer. */
export function sequence(first: number): () => number {
  let next = first;
  return () => next++;
}

/** Looks up a name that came over the wire, where `constructor` must not find anything. */
export function own<Value>(table: Record<string, Value>, name: string): Value | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
