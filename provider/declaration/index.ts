// All that a resource is written with. The types of types.ts stay out, or users' typings would lead here, and to zod.
export { defineObject, defineSetting, defineSlot } from "./define";
export type { Evidence, ChangeSummary } from "./definition";
export * from "./fields";
export type { Marks, Parent, Place } from "./live";
export type { MemoOf, Neighbourhood, Review, Waiter, Watcher } from "./run";
export * from "./schemas";
