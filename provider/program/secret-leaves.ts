// Secrecy inside an argument, leaf by leaf. Only the program can see it: the provider gets every value unwrapped.
import * as pulumi from "@pulumi/pulumi";
import type { Bag } from "../declaration/live";
import { stepsOf } from "../plan/paths";
import { credentialsIn } from "../text/credentials";
import { digest } from "../text/digest";
import { valueOf } from "./sdk";

const hasMembers = (value: unknown): value is Bag =>
  typeof value === "object" && value !== null && Object.keys(value).length > 0;

/** Makes a secret of each leaf that holds a credential, and of all leaves in the members named by `encrypted`. */
export function withSecretLeaves(given: unknown, encrypted: string[] = [], path: string[] = []): unknown {
  const again = (value: unknown): unknown => withSecretLeaves(value, encrypted, path);
  if (given instanceof Promise) return given.then(again);
  if (pulumi.Output.isInstance(given)) {
    return Promise.all([pulumi.isSecret(given), valueOf(given)]).then(([secret, value]) => {
      if (secret) return given;
      if (!hasMembers(value) || Array.isArray(value)) return given.apply(again);
      // One secret in an output makes all of it secret, so each member becomes an output of its own.
      return again(Object.fromEntries(Object.keys(value).map((key) => [key, given.apply((all) => (all as Bag)[key])])));
    });
  }
  if (Array.isArray(given)) return given.map(again);
  if (hasMembers(given)) {
    const members = Object.entries(given).map(([key, member]) => [
      key,
      withSecretLeaves(member, encrypted, [...path, key]),
    ]);
    return Object.fromEntries(members);
  }
  if (given === undefined || typeof given === "object") return given;
  const isSecret = encrypted.includes(path[0] ?? "") || credentialsIn(path.at(-1) ?? "", String(given)).length > 0;
  return isSecret ? pulumi.secret(given) : given;
}

interface Leaf {
  path: string[];
  text: string;
  secret: boolean;
}

async function leavesOf(given: unknown, path: string[], secret = false): Promise<Leaf[]> {
  if (given instanceof Promise) return leavesOf(await given, path, secret);
  if (pulumi.Output.isInstance(given))
    return leavesOf(await valueOf(given), path, secret || (await pulumi.isSecret(given)));
  if (given === undefined || pulumi.Resource.isInstance(given)) return [];
  if (!hasMembers(given)) return [{ path, text: String(given), secret }];
  const members = Object.entries(given).map(([key, member]) => leavesOf(member, [...path, key], secret));
  return (await Promise.all(members)).flat();
}

/** The leaves of one resource that the program has not passed as secrets. */
export class PlainLeaves {
  /** After a transform we get our own secrets back, so what was plain before stays so while its text does. */
  private readonly seen = new Set<string>();

  /** Digests of their paths, in the arguments that `names` gives. The engine fills an `ignored` path with the old value. */
  async in(args: Bag, names: string[], ignored: string[]): Promise<string[]> {
    const leaves = (await Promise.all(names.map((name) => leavesOf(args[name], [name])))).flat();
    const keyOf = ({ path, text }: Leaf): string => JSON.stringify([path, text]);
    for (const leaf of leaves) if (!leaf.secret) this.seen.add(keyOf(leaf));
    const isIgnored = ({ path }: Leaf): boolean =>
      ignored.some((pattern) => stepsOf(pattern).every((step, at) => step === "*" || step === path[at]));
    return leaves.filter((leaf) => this.seen.has(keyOf(leaf)) && !isIgnored(leaf)).map(({ path }) => digest(path));
  }
}
