/** What the module of each command exports. */
export interface Command {
  /** Printed for `--help`. */
  usage: string;
  /** Takes the arguments after the command's name, and gives the exit code. */
  run(args: string[]): Promise<number>;
}

/** A mistake on the command line. */
export class UsageError extends Error {}

export function onlyArguments(positionals: string[], most: number): string[] {
  if (positionals.length > most) throw new UsageError(`"${positionals[most]}" is one argument too many.`);
  return positionals;
}
