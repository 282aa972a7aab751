export * as baota from "./resources/baota";
export * as hostdime from "./resources/hostdime";
export * as lunanode from "./resources/lunanode";
export * as panelica from "./resources/panelica";
export * as pebblehost from "./resources/pebblehost";
export { readZoneFile, type ZoneFileOptions, type ZoneFileRecord } from "./provider/dns/zone-file";
export type { LookupOptions, LookupOutputOptions } from "./provider/declaration/types";
