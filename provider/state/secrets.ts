import type { Declaration } from "../declaration/declaration";
import type { Request } from "./format";

function strings(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(strings) : [];
}

/** The arguments and outputs that are secret whatever the program does. */
export function secretFields({ inputs, outputs }: Declaration): string[] {
  return Object.entries({ ...inputs, ...outputs }).flatMap(([name, { secret }]) => (secret ? name : []));
}

/** The values that no message may show. The engine does not mask our own text. */
export function secretsIn(declaration: Declaration, ...resources: Pick<Request, "values" | "options">[]): string[] {
  const always = secretFields(declaration);
  return resources.flatMap(({ values, options }) =>
    [...always, ...(options.secrets ?? [])].flatMap((name) => strings(values[name])),
  );
}
