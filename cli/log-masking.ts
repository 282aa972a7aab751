import { Masking } from "../provider/apply/masking";
import type { Valued } from "../provider/state/secrets";
import { masked } from "../resources/baota/server/output";
import { declarationOf } from "../resources/registry";

/**
 * Masks a deployment's secrets in the text of a log. Give its decrypted inputs: its outputs do not know of a value that
 * has become secret without changing.
 */
export function maskLog(text: string, ...stored: Valued[]): string {
  return masked(text, new Masking(declarationOf("baota:Deployment"), ...stored));
}
