// Everything that a resource's author imports. types.ts is left out, or users' typings would load zod through here.
export type { Commands, Log, LogFile, RestoreSource, Status, Subject, Terminal } from "./commands";
export { defineObject, defineSetting, defineSlot } from "./define";
export type { Evidence, ChangeSummary } from "./definition";
export * from "./fields";
export type { Marks, Parent, Place } from "./live";
export type { MemoOf, Neighbourhood, Review, Waiter, Watcher } from "./run";
export * from "./schemas";
