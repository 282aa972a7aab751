export * from "./database";
export * from "./lookups";
export * as multicraft from "./multicraft";
export * from "./provider";
export * from "./schedule";
export type { ScheduleTask } from "./schedule-tasks";
