export * as baota from "./resources/baota";
export * as lunanode from "./resources/lunanode";
export * as pebblehost from "./resources/pebblehost";
export type { LookupOptions } from "./provider/lifecycle/types";
