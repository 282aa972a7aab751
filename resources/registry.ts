import type { Declaration } from "../provider/declaration/declaration";
import { declared } from "../provider/declaration/define";
import { refuse } from "../provider/errors";

export const VENDORS = ["baota", "hostdime", "lunanode", "panelica", "pebblehost"] as const;

/** Loading a vendor's folder declares its resources. */
export function loadVendor(vendor: string): unknown {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the SDK's host needs the provider at once
  return VENDORS.some((known) => known === vendor) ? require(`./${vendor}`) : undefined;
}

function vendorOf(type: string): string {
  return type.replace(/[/:].*/s, "");
}

export function declarationOf(type: string): Declaration {
  loadVendor(vendorOf(type));
  return declared().get(type) ?? refuse(`This version of pulumi-hostkit has no resource ${type}. Upgrade it.`);
}

export function declarationsOf(vendors: readonly string[] = VENDORS): Declaration[] {
  vendors.forEach(loadVendor);
  return [...declared().values()]
    .filter(({ type }) => vendors.includes(vendorOf(type)))
    .sort((a, b) => (a.type < b.type ? -1 : 1));
}
