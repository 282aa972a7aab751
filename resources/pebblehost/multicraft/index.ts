export * from "./command";
export * from "./database";
export * from "./ftp-access";
export * from "./lookups";
export * from "./player";
export * from "./schedule";
