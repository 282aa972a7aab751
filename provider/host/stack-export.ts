import { backoffMs, time } from "../http/time";
import { runPulumi } from "../pulumi-cli";

/** Gives the text of `pulumi stack export`, or throws. */
export type StackExporter = (stack: string, withSecrets: boolean) => Promise<string>;

const ATTEMPTS = 4;

/**
 * An export needs no lock, so it works while the stack is being updated. A file backend empties the checkpoint's
 * `.attrs` file at each save, though, and an export that reads it in that moment fails. So a failure is tried again.
 */
export const exportStack: StackExporter = async (stack, withSecrets) => {
  const flags = withSecrets ? ["--show-secrets"] : [];
  for (let attempt = 1; ; attempt++) {
    const { exit, stdout, stderr } = await runPulumi(["stack", "export", ...flags], { stack });
    if (exit === 0) return stdout;
    if (attempt === ATTEMPTS) throw new Error(stderr.trim().replace(/^error: /, "") || `pulumi ended with ${exit}`);
    await time.sleep(backoffMs(attempt, 100, 1000));
  }
};
