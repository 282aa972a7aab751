export type { ImageInfo, Plan } from "./catalog";
export * from "./dns-record";
export * from "./dns-zone";
export * from "./lookups";
export * from "./provider";
export * from "./vm";
export * from "./volume";
export * from "./volume-attachment";
