export { type ErrorDetails, type ErrorKind, HostkitError } from "../errors";
export { BaotaClient, type BaotaSettings } from "./baota";
export { LunanodeClient, type LunanodeSettings } from "./lunanode";
