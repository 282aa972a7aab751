export interface Rules {
  /** Keys whose values are the installation's own, or chance. Only their type must agree. */
  free: RegExp;
  /** Sees each pair of scalars first, and may declare them equal. */
  same?(recorded: unknown, actual: unknown, key: string): boolean;
}

function kind(value: unknown) {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}

/** Every place where a reply differs from the recorded one. A key that only one of them has is a difference. */
export function differences(recorded, actual, rules: Rules, path = "", key = ""): string[] {
  const differ = [`${path}: recorded ${JSON.stringify(recorded)}, got ${JSON.stringify(actual)}`.slice(0, 400)];
  if (kind(recorded) !== kind(actual)) return differ;
  if (rules.free.test(key)) return [];
  if (typeof recorded !== "object" || recorded === null) {
    return rules.same?.(recorded, actual, key) || recorded === actual ? [] : differ;
  }
  return Object.keys({ ...recorded, ...actual }).flatMap((name) =>
    differences(recorded[name], actual[name], rules, `${path}.${name}`, name),
  );
}

export function report(name: string, matching: number, total: number, notes: string[]) {
  process.stdout.write(`${[`${name}: ${matching} of ${total} recorded cases match`, ...notes].join("\n  ")}\n`);
}
