export type { ListedServer } from "./listed-server";
export * from "./lookups";
export * from "./provider";
export * from "./reverse-dns";
