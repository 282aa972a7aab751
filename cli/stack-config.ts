import { z } from "zod";
import { refuse } from "../provider/errors";
import { runPulumi, type StackChoice } from "../provider/pulumi-cli";
import type { Config } from "../provider/settings";

const listing = z.record(z.string(), z.object({ value: z.string().optional() }));

/** A stack's config with its secrets in clear, for `findSettings`. Throws with Pulumi's words if it cannot be read. */
export async function readStackConfig(choice: StackChoice): Promise<Config> {
  const { exit, stdout, stderr } = await runPulumi(["config", "--json", "--show-secrets"], choice);
  if (exit !== 0) {
    refuse(`Cannot read the stack's config: ${stderr.trim().replace(/^error: /, "") || `pulumi ended with ${exit}`}`);
  }
  try {
    const entries = new Map(Object.entries(listing.parse(JSON.parse(stdout))));
    return (key) => entries.get(key)?.value;
  } catch {
    // A parser's own message would quote the secrets.
    return refuse("Cannot read the stack's config: `pulumi config --json` printed something other than its settings.");
  }
}
