export { type ErrorDetails, type ErrorKind, HostkitError } from "../errors";
export { LunanodeClient, type LunanodeSettings } from "./lunanode";
