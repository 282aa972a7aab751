// How the panel passes on what went wrong at the node.
import { randomUUID } from "node:crypto";
import { type Call, fail, type Routes } from "./call";

const CODE = "DaemonConnectionException";
export const DISK_FULL = "There is not enough disk space available to perform that action.";
export const NODE_FAULT = "An unexpected error was encountered while processing this request";

export function nodeRefusal(words: string, status = 400): never {
  return fail(status, CODE, `An error occurred on the remote host: ${words}. (request id: ${randomUUID()})`);
}

/** Says nothing of the cause, which may be as harmless as a missing file. */
export function nodeFault(status = 500, nodeStatus = status): never {
  const words = "There was an error while communicating with the machine running this server.";
  const advice = "This error has been logged, please try again.";
  return fail(status, CODE, `${words} ${advice} (code: ${nodeStatus}) (request_id: ${randomUUID()})`);
}

export function reachNode({ server }: Call): void {
  if (!server.nodeDown) return;
  fail(504, CODE, "Could not establish a connection to the machine running this server. Please try again.");
}

/** Routes that the panel cannot answer by itself. */
export function throughNode(routes: Routes): Routes {
  return Object.fromEntries(
    Object.entries(routes).map(([route, handler]) => [
      route,
      (call) => {
        reachNode(call);
        return handler(call);
      },
    ]),
  );
}
