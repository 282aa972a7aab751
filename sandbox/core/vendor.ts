import type { Endpoint } from "./endpoint";

/** What the sandbox of every vendor offers. Each adds its own `state` and `dialect`. */
export interface VendorSandbox {
  /** The settings that point a client at it, as environment variables. */
  env: Record<string, string>;
  /** Its API: the call log, faults and latency. */
  endpoint: Endpoint;
  close(): Promise<void>;
}

/** Every value of every "either, or" of an API. The first of each is the default. */
export type DialectChoices = Record<string, readonly [unknown, ...unknown[]]>;
export type DialectOf<Choices extends DialectChoices> = { -readonly [Key in keyof Choices]: Choices[Key][number] };

export function chooseDialect<Choices extends DialectChoices>(
  choices: Choices,
  chosen: Partial<DialectOf<Choices>> = {},
): DialectOf<Choices> {
  for (const [key, value] of Object.entries(chosen)) {
    const allowed = choices[key];
    if (!allowed) throw new Error(`Unknown dialect switch "${key}". Known: ${Object.keys(choices).join(", ")}.`);
    if (!allowed.includes(value)) throw new Error(`Dialect switch "${key}" takes ${allowed.join(", ")}.`);
  }
  const defaults = Object.fromEntries(Object.entries(choices).map(([key, values]) => [key, values[0]]));
  return { ...defaults, ...chosen } as DialectOf<Choices>;
}
