import * as pulumi from "@pulumi/pulumi";
import type { Bag, Declaration } from "./define";
import { hiddenOptions } from "./options";
import { storedCode } from "./state";
import type { Declared, Field, ResourceClass } from "./types";

/** Pulumi would carry a date as `{}` and a buffer as a map of bytes. */
function lower(field: Field | undefined, given: unknown): unknown {
  if (given instanceof Date) return Number.isNaN(given.getTime()) ? "Invalid Date" : given.toISOString();
  if (Buffer.isBuffer(given)) return given.toString();
  return field?.lower ? field.lower(given) : given;
}

/** The Pulumi class of a declaration. */
export function resourceClass<I, O>(declared: Declared<I, O>): ResourceClass<I, O> {
  const declaration = declared as unknown as Declaration;
  const fields = Object.entries({ ...declaration.inputs, ...declaration.outputs });
  const secrets = [...fields.filter(([, { secret }]) => secret).map(([name]) => name), "__memo"];

  class Resource extends pulumi.CustomResource {
    constructor(name: string, args: Bag = {}, opts: pulumi.CustomResourceOptions = {}) {
      // An output must be named here to appear on the object.
      const props: Bag = Object.fromEntries(fields.map(([field]) => [field, undefined]));
      const lowered = Object.entries(args).map(([key, given]) => [key, lower(declaration.inputs[key], given)] as const);
      for (const [key, value] of lowered) {
        props[key] = value !== undefined && declaration.inputs[key]?.secret ? pulumi.secret(value) : value;
      }
      props.__provider = storedCode(declaration.type);
      props.__label = name;
      props.__options = hiddenOptions(declaration, name, Object.fromEntries(lowered), opts);
      // The SDK formats four stack traces for each property, to debug leaked promises, and that would double the time
      // of a large preview. It still records where the resource was declared.
      const { stackTraceLimit } = Error;
      Error.stackTraceLimit = process.env.PULUMI_DEBUG_PROMISE_LEAKS ? stackTraceLimit : 0;
      try {
        super(`pulumi-nodejs:dynamic/${declaration.type}`, name, props, {
          ...opts,
          // The engine's own import crashes on a dynamic resource, so `create` adopts instead.
          import: undefined,
          additionalSecretOutputs: [...secrets, ...(opts.additionalSecretOutputs ?? [])],
        });
      } catch (error) {
        Error.stackTraceLimit = stackTraceLimit;
        if (error instanceof Error) Error.captureStackTrace(error);
        throw error;
      } finally {
        Error.stackTraceLimit = stackTraceLimit;
      }
    }

    static get(name: string, id: pulumi.Input<pulumi.ID>, opts: pulumi.CustomResourceOptions = {}): Resource {
      return new this(name, {}, { ...opts, id });
    }
  }
  return Resource as unknown as ResourceClass<I, O>;
}
