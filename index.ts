export * as lunanode from "./resources/lunanode";
export type { LookupOptions } from "./provider/lifecycle/types";
