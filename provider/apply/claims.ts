// Which resource of the program holds which object, so that none is held twice or deleted from under its holder.
import type { Declaration } from "../declaration/declaration";
import { type Bookkeeping, type Inputs, resourceKey } from "../state/format";

export interface Claim {
  type: string;
  id: string;
  stamp: string | undefined;
  /** Without the account: a changed key must not make one object look like two. */
  object: string;
  /** The entry in state. A replacement has another than its predecessor. */
  entry: string | undefined;
  resource: string;
  label: string;
  adopted: boolean;
  /** It was taken in this run from a resource that had not yet said what it keeps. */
  taken?: boolean;
  /** The settings that it manages. Any other object is held as a whole. */
  parts: string[] | undefined;
}

export function claimOf(
  declaration: Declaration,
  id: string,
  { entry, stamp }: Partial<Bookkeeping>,
  inputs: Inputs,
): Claim {
  const declared = Object.keys(inputs).filter((name) => declaration.inputs[name]?.change === "inPlace");
  const { type, alternative = type } = declaration;
  return {
    type,
    id,
    stamp,
    object: `${[type, alternative].sort().join()} ${id} ${stamp ?? ""}`,
    entry,
    resource: resourceKey(declaration.type, inputs),
    label: inputs.__label ?? "",
    adopted: inputs.__options?.import !== undefined,
    parts: declaration.kind === "setting" ? declared : undefined,
  };
}

export class Claims {
  private readonly claims = new Map<string, Claim[]>();
  private readonly moved = new Set<string>();

  /** Notes the claim of a resource that stays in the program. */
  add(claim: Claim): void {
    this.claims.set(claim.object, [...(this.claims.get(claim.object) ?? []), claim]);
  }

  /** The claim of another resource to the same thing. */
  rivalOf(claim: Claim): Claim | undefined {
    return this.overlapping(claim).find(({ resource }) => resource !== claim.resource);
  }

  /** The claim of any other entry to the same thing, that of the resource's own replacement included. */
  heirOf(claim: Claim): Claim | undefined {
    return this.overlapping(claim).find(({ entry }) => entry !== claim.entry);
  }

  wasTaken(type: string, id: string): boolean {
    return [...this.claims.values()].flat().some((claim) => claim.taken && claim.type === type && claim.id === id);
  }

  /** Notes that a resource has left the object which the stack's state gave it. */
  noteMoved(resource: string): void {
    this.moved.add(resource);
  }

  hasMoved(resource: string): boolean {
    return this.moved.has(resource);
  }

  private overlapping({ object, parts }: Claim): Claim[] {
    return (this.claims.get(object) ?? []).filter(
      (other) => parts?.some((part) => other.parts?.includes(part)) ?? true,
    );
  }
}
