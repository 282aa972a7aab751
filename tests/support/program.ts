// Programs as data, so that the real engine and the stand-in run the very same ones.

export interface Step {
  name: string;
  /** Such as `lunanode:Vm`. */
  type: string;
  args: Record<string, unknown>;
  /** Pulumi's resource options. `dependsOn`, `parent` and `provider` take step names. */
  opts?: Record<string, unknown>;
}

/** A resource in state, with its secrets in clear. */
export interface Entry {
  name: string;
  type: string;
  id: string;
  inputs: Record<string, unknown>;
  outputs: Record<string, unknown>;
  /** The last operation failed after the object had its id. */
  unfinished?: boolean;
}

export interface Result {
  error?: string;
  /** Everything that the user would read. */
  output: string;
}

export interface Engine {
  up(program: Step[]): Promise<Result>;
  /** The planned operations other than `same`, each as `op name`. Throws if the preview fails. */
  preview(program: Step[]): Promise<string[]>;
  refresh(): Promise<Result>;
  destroy(): Promise<Result>;
  entries(): Promise<Entry[]>;
  /** Drops resources from state and leaves them at the vendor. */
  forget(names: string[]): Promise<void>;
}

/** Another step's output. */
export const ref = (name: string, property = "id") => ({ $ref: [name, property] });

/** A value passed as `pulumi.secret(...)`. */
export const secret = (value: unknown) => ({ $secret: value });

/** The vendor's present id, which an update may have changed. */
export const currentId = ({ id, outputs }: Entry) => (outputs.__state as { id?: string } | undefined)?.id ?? id;

export function succeeded(result: Result) {
  if (result.error !== undefined) throw new Error(`Expected success, got: ${result.error}`);
  return result;
}
