// Has a declaration check its arguments against each other.
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { fieldOf, same, saysNothing } from "../declaration/values";
import type { Request } from "../state/format";

export interface Failure {
  property: string;
  reason: string;
}

export interface Arguments {
  /** As the program gave them. */
  given: Bag;
  /** Those that are known and valid, in their canonical form. The review may rewrite them. */
  args: Bag;
  /** The review may add to these. */
  unknown: Set<string>;
  creating: boolean;
  /** The arguments of the last `up`, if there was one. */
  before: Bag | undefined;
  declared(type: string): Request[];
  warn(argument: string, reason: string): void;
}

async function reviewOnce(
  declaration: Declaration,
  { given, args, unknown, creating, before, declared, warn }: Arguments,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  const problem = (property: string, reason: string): void =>
    void failures.push({ property, reason: `${property} ${reason}` });
  for (const [name, { insteadOf }] of Object.entries(declaration.inputs)) {
    const conflict = given[name] === undefined ? undefined : insteadOf?.find((other) => given[other] !== undefined);
    if (conflict) problem(name, `cannot be given together with ${conflict}`);
  }
  await declaration.review?.(args, {
    problem,
    warn,
    given: (name) => given[name] !== undefined,
    chosen: (name) => unknown.has(name) || !saysNothing(fieldOf(declaration, name), args[name] ?? given[name]),
    unknown: (name) => unknown.has(name),
    edited: (name) => !!before && !unknown.has(name) && !same(fieldOf(declaration, name), before[name], args[name]),
    leaveUnknown: (name) => void unknown.add(name),
    earlier: before ?? {},
    creating,
    declared,
  });
  return failures;
}

/** An unknown value may turn out to be unset, so a problem counts only if it remains without that value. */
export async function review(declaration: Declaration, all: Arguments): Promise<Failure[]> {
  const [args, unknown] = [{ ...all.args }, [...all.unknown]];
  let failures = await reviewOnce(declaration, all);
  for (const name of unknown) {
    if (failures.length === 0) break;
    const without = {
      ...all,
      given: { ...all.given, [name]: undefined },
      args: { ...args },
      unknown: new Set(unknown.filter((other) => other !== name)),
    };
    const staying = (await reviewOnce(declaration, without)).map(({ reason }) => reason);
    failures = failures.filter(({ reason }) => staying.includes(reason));
  }
  return failures;
}
