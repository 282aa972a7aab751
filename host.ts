import type { dynamic } from "@pulumi/pulumi";
import "./provider/host/tuning";
import { awaitDebugger } from "./provider/host/debugger";
import { DynamicProvider } from "./provider/host/dynamic-provider";
import { forUser, silenceEchoes } from "./provider/host/failure";
import { Session } from "./provider/host/session";
import { RunNotes } from "./provider/run-notes";
import { declarationOf } from "./resources/registry";

/** The SDK's host serves one run, so the process's session is the run's. Its last argument is the engine's address. */
const session = new Session(new RunNotes(process.argv.at(-1) ?? ""));
silenceEchoes();

/** The provider of a resource type such as `lunanode:Vm`. Every stored resource calls this, so it is permanent. */
export function providerFor(type: string): dynamic.ResourceProvider {
  try {
    awaitDebugger();
    return new DynamicProvider(declarationOf(type), session);
  } catch (error) {
    throw forUser(error);
  }
}
