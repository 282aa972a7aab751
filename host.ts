import type { dynamic } from "@pulumi/pulumi";
import { DynamicProvider } from "./provider/host/dynamic-provider";
import { forUser } from "./provider/apply/failure";
import { processSession } from "./provider/host/session";
import { declarationOf } from "./resources/registry";

/** The provider of a resource type such as `lunanode:Vm`. Every stored resource calls this, so it is permanent. */
export function providerFor(type: string): dynamic.ResourceProvider {
  try {
    return new DynamicProvider(declarationOf(type), processSession);
  } catch (error) {
    throw forUser(error);
  }
}
