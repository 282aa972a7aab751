export * from "./command";
export * from "./database";
export * from "./lookups";
export * from "./schedule";
