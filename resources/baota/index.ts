export * from "./deployment";
export * from "./provider";
export * from "./site";
