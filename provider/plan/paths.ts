// Pulumi's property paths, such as `tasks[0].command` or `files[".env"]`, as resource options take them.
const STEP = /\.?([^.[\]]+)|\[(\d+|\*)\]|\["((?:[^"\\]|\\.)*)"\]/gy;

export function stepsOf(path: string): string[] {
  return [...path.matchAll(STEP)].map(
    ([, word, index, quoted = ""]) => word ?? index ?? quoted.replace(/\\(.)/g, "$1"),
  );
}

/** The values that the steps lead to. A `*` leads to every member. */
export function valuesAt(value: unknown, [step, ...rest]: string[]): unknown[] {
  if (step === undefined) return [value];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value)
    .filter(([key]) => step === "*" || key === step)
    .flatMap(([, member]) => valuesAt(member, rest));
}
