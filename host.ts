import type { dynamic } from "@pulumi/pulumi";
import { DynamicProvider } from "./provider/lifecycle/dynamic-provider";
import { forUser } from "./provider/lifecycle/failure";
import { processSession } from "./provider/lifecycle/session";
import { declarationOf } from "./resources/registry";

/** The provider of a resource type such as `lunanode:Vm`. Every stored resource calls this, so it is permanent. */
export function providerFor(type: string): dynamic.ResourceProvider {
  try {
    return new DynamicProvider(declarationOf(type), processSession);
  } catch (error) {
    throw forUser(error);
  }
}
