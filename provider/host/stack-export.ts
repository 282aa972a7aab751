import { runPulumi } from "../pulumi-cli";

/** Gives the text of `pulumi stack export`, or throws. */
export type StackExporter = (stack: string, withSecrets: boolean) => Promise<string>;

/** An export needs no lock, so it works while the stack is being updated. */
export const exportStack: StackExporter = async (stack, withSecrets) => {
  const flags = withSecrets ? ["--show-secrets"] : [];
  const { exit, stdout, stderr } = await runPulumi(["stack", "export", ...flags], { stack });
  if (exit !== 0) throw new Error(stderr.trim().replace(/^error: /, "") || `pulumi ended with ${exit}`);
  return stdout;
};
