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
  /** It has been replaced, and is still to be deleted. */
  superseded?: boolean;
  /** It has been deleted, and is still to be replaced. */
  pendingReplacement?: boolean;
  dependsOn?: string[];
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

/** The names of the steps that this one refers to or waits for. */
export function dependenciesOf({ args, opts }: Step): string[] {
  const referred = [...JSON.stringify(args).matchAll(/"\$ref":\["([^"]+)"/g)].map(([, name]) => name);
  return [...new Set([...referred, ...((opts?.dependsOn ?? []) as string[])])];
}

/** A value passed as `pulumi.secret(...)`. */
export const secret = (value: unknown) => ({ $secret: value });

/** The vendor's present id, which an update may have changed. */
export const currentId = ({ id, outputs }: Entry) => (outputs.__state as { id?: string } | undefined)?.id ?? id;

export function succeeded(result: Result) {
  if (result.error !== undefined) throw new Error(`Expected success, got: ${result.error}`);
  return result;
}
