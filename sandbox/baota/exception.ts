/** Something that raises an exception on the real panel, as opposed to a bug in the simulator. */
export class PanelException extends Error {}

export function raise(message: string): never {
  throw new PanelException(message);
}

/** Errors of the operating system count too: the panel's own file calls would meet the same. */
export function isPanelException(error: unknown): boolean {
  return error instanceof PanelException || (typeof error === "object" && error !== null && "errno" in error);
}

/** Runs work whose failure the panel swallows, and tells whether it succeeded. */
export async function attempt(work: () => unknown): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    if (isPanelException(error)) return false;
    throw error;
  }
}
