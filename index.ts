export * as baota from "./resources/baota";
export * as lunanode from "./resources/lunanode";
export type { LookupOptions } from "./provider/lifecycle/types";
