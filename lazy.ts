// What `pulumi-hostkit` is at run time: the namespaces of index.ts, each loaded when a program first uses it.
import { loadVendor, VENDORS } from "./resources/registry";

export { readZoneFile } from "./provider/dns/zone-file";

// Node finds a CommonJS module's names for ESM by reading its text, so they are spelt out here.
export let baota: unknown, hostdime: unknown, lunanode: unknown, panelica: unknown, pebblehost: unknown;

for (const vendor of VENDORS)
  Object.defineProperty(exports, vendor, { enumerable: true, get: () => loadVendor(vendor) });
