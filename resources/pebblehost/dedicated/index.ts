export * from "./lookups";
export * from "./os-install";
export * from "./reverse-dns";
export * from "./server-settings";
export type { OperatingSystem } from "./systems";
