import * as pulumi from "@pulumi/pulumi";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import type { Declared, ResourceClass } from "../declaration/types";
import { tokenOf } from "../state/encoding";
import { requireInstalled } from "./installation";
import { expectStableOutputs, supplyKnownOutputs } from "./known-outputs";
import { lastTransformation } from "./registration";
import { afterTransformations, recordUsersLines } from "./sdk";
import { requireKnownSdk } from "./sdk-shape";

export type { ArgsOf } from "../declaration/types";

/** Adds to `reads` each output that the program reads and that older state may lack. The resource is sent afterwards. */
function noteReads(resource: pulumi.CustomResource, { outputs }: Declaration, reads: Set<string>): void {
  for (const name of Object.keys(outputs).filter((output) => outputs[output]?.isAddedLater)) {
    const { value, get = () => value } = Object.getOwnPropertyDescriptor(resource, name) ?? {};
    Object.defineProperty(resource, name, { get: () => (reads.add(name), get()) });
  }
}

/** The Pulumi class of a declaration. */
export function resourceClass<I, O>(declared: Declared<I, O>): ResourceClass<I, O> {
  const declaration = declared as unknown as Declaration;

  class Resource extends pulumi.CustomResource {
    constructor(name: string, args?: Bag, opts?: pulumi.CustomResourceOptions) {
      requireKnownSdk();
      requireInstalled();
      const expectation = expectStableOutputs();
      const reads = new Set<string>();
      const translation = afterTransformations(lastTransformation(declaration, expectation, reads));
      const transformations = [translation, ...(opts?.transformations ?? [])];
      // The SDK formats four stack traces for each property, to debug leaked promises, and that would double the time
      // of a large preview. It still records where the resource was declared.
      const { stackTraceLimit } = Error;
      Error.stackTraceLimit = process.env.PULUMI_DEBUG_PROMISE_LEAKS ? stackTraceLimit : 0;
      const recordAllLines = recordUsersLines();
      try {
        super(tokenOf(declaration.type), name, { ...args }, { ...opts, transformations });
      } catch (error) {
        Error.stackTraceLimit = stackTraceLimit;
        if (error instanceof Error) Error.captureStackTrace(error);
        throw error;
      } finally {
        recordAllLines();
        Error.stackTraceLimit = stackTraceLimit;
      }
      if (expectation) supplyKnownOutputs(this, declaration, expectation);
      noteReads(this, declaration, reads);
    }

    static get(name: string, id: pulumi.Input<pulumi.ID>, opts: pulumi.CustomResourceOptions = {}): Resource {
      // Without an id, the SDK would make a new object.
      if (!id) throw new pulumi.RunError(`get("${name}") needs the id of the object to read.`);
      return new this(name, {}, { ...opts, id: typeof id === "number" ? String(id) : id });
    }
  }
  return Resource as unknown as ResourceClass<I, O>;
}
