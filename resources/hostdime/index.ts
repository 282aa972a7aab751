export * from "./lookups";
export * from "./provider";
export * from "./reverse-dns";
