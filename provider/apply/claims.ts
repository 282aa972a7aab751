// Records which resource manages which object, so that no object is managed twice or deleted while in use.
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { hasUnknown } from "../declaration/values";
import type { RunNotes } from "../run-notes";
import { type Metadata, type Request, resourceKey } from "../state/format";

export interface Claim {
  type: string;
  id: string;
  stamp: string | undefined;
  /** The object's key. It omits the account, or a changed API key would make one object look like two. */
  object: string;
  /** Identifies the entry in state. A replacement and the object that it replaces have different entries. */
  entry: string | undefined;
  resource: string;
  label: string;
  adopted: boolean;
  /** The object was taken in this run from another resource, which had not claimed it yet. */
  taken?: boolean;
  /** The resource lacks what an earlier holder of the object remembers. */
  missedInheritance?: boolean;
  /** The parts of a setting that the resource manages. Any other kind of object is claimed as a whole. */
  parts: string[] | undefined;
  /** For a resource that this run leaves as it is: its arguments, and a way to bring the object back to them. */
  unchanged?: { wanted: Bag; repair(): Promise<unknown> };
}

/** A claim as other processes see it. If `account` is set, the claim applies only to entries of that account. */
type SharedClaim = Omit<Claim, "unchanged"> & { account: string | undefined };

/** The settings that these arguments give, each with its value. A key of a map is named as in `values.motd`. */
export function partsOf({ inputs }: Declaration, args: Bag): Map<string, unknown> {
  const parts = Object.entries(args)
    .filter(([name, value]) => inputs[name]?.change === "inPlace" && value !== undefined)
    .flatMap(([name, value]): [string, unknown][] => {
      if (!inputs[name]?.keyed) return [[name, value]];
      return hasUnknown(value) ? [] : Object.entries(value as Bag).map(([key, member]) => [`${name}.${key}`, member]);
    });
  return new Map(parts);
}

export function claimOf(
  declaration: Declaration,
  id: string,
  { entry, stamp }: Partial<Metadata>,
  request: Request,
): Claim {
  const { type, passing } = declaration;
  return {
    type,
    id,
    stamp,
    object: `${[type, passing?.from ?? type].sort().join()} ${id} ${stamp ?? ""}`,
    entry,
    resource: resourceKey(type, request),
    label: request.label,
    adopted: request.options.import !== undefined,
    parts: declaration.kind === "setting" ? [...partsOf(declaration, request.values).keys()] : undefined,
  };
}

export class Claims {
  private readonly claims = new Map<string, Claim[]>();
  private readonly moved = new Set<string>();

  constructor(private readonly notes?: RunNotes) {}

  /** Notes the claim of a resource that stays in the program. */
  add(claim: Claim): void {
    this.claims.set(claim.object, [...(this.claims.get(claim.object) ?? []), claim]);
  }

  /** Publishes the claim, because another provider's process may be about to delete an entry for the same object. */
  share(claim: Claim, account?: string): void {
    this.notes?.add(claim.object, { ...claim, unchanged: undefined, account });
  }

  /** Another resource's claim to the same object, or to the same part of a setting. */
  conflictingClaim({ object, parts, resource }: Claim): Claim | undefined {
    const overlaps = (other: Claim): boolean => parts?.some((part) => other.parts?.includes(part)) ?? true;
    return this.claims.get(object)?.find((other) => other.resource !== resource && overlaps(other));
  }

  /** The claims of other entries to this object or a part of it. The resource's own replacement counts too. */
  successorsOf({ object, entry }: Claim, account: string | undefined): Claim[] {
    const shared = (this.notes?.read<SharedClaim>(object) ?? []).filter(
      (other) => (other.account ?? account) === account,
    );
    return [...(this.claims.get(object) ?? []), ...shared].filter((other) => other.entry !== entry);
  }

  ofType(type: string): Claim[] {
    return [...this.claims.values()].flat().filter((claim) => claim.type === type);
  }

  /** Notes that a resource has left the object which the stack's state gave it. */
  noteMoved(resource: string): void {
    this.moved.add(resource);
  }

  hasMoved(resource: string): boolean {
    return this.moved.has(resource);
  }
}
