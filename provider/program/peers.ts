// The names that the program has declared so far, for the types whose objects can overlap. The engine shows a provider
// one resource at a time, so only this tells a resource that was removed from one that is still to come.
import type { Declaration } from "../declaration/declaration";
import { runScope } from "./sdk";

const namesByRun = new WeakMap<object, Map<string, Set<string>>>();

export function noteDeclared({ type, passing }: Declaration, name: string): void {
  if (!passing?.partsWith) return;
  const names = namesByRun.get(runScope()) ?? new Map<string, Set<string>>();
  namesByRun.set(runScope(), names.set(type, (names.get(type) ?? new Set<string>()).add(name)));
}

export function peersOf({ passing }: Declaration): Record<string, string[]> | undefined {
  const names = namesByRun.get(runScope());
  return (
    passing?.partsWith && Object.fromEntries(passing.partsWith.map((type) => [type, [...(names?.get(type) ?? [])]]))
  );
}
