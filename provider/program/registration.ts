// Turns a resource as it is written into what the engine is sent. This comes after every transformation and
// transform, so that what those set counts as written.
import * as pulumi from "@pulumi/pulumi";
import type { Declaration } from "../declaration/declaration";
import { storedCode } from "../state/encoding";
import type { Expectation } from "./known-outputs";
import { lower } from "./lowering";
import { translateOptions } from "./options";
import { noteDeclared } from "./peers";
import { providerOf } from "./providers";
import { mocksInUse, urnEndOf } from "./sdk";
import { PlainLeaves } from "./secret-leaves";
import { type Registration, translateAfterTransforms } from "./transforms";
import { reportIfUnfinished, type Sent } from "./unfinished";

export function lastTransformation(
  declaration: Declaration,
  expectation?: Expectation,
  reads = new Set<string>(),
): pulumi.ResourceTransformation {
  // An output must be named among the inputs to appear on the object.
  const fields = Object.keys({ ...declaration.inputs, ...declaration.outputs }).map((field) => [field, undefined]);

  return ({ resource, type, name, ...written }) => {
    noteDeclared(declaration, name);
    const warned = new Set<string>();
    const sent: Sent = { declaration, props: {} };
    const plainLeaves = new PlainLeaves();
    function translate({ props, opts: given }: Registration): Registration {
      const args = Object.entries(props).filter(([key]) => !key.startsWith("__"));
      const lowered = Object.fromEntries(args.map(([key, value]) => [key, lower(declaration.inputs[key], value)]));
      const plainIn = (names: string[], ignored: string[]): Promise<string[]> => plainLeaves.in(props, names, ignored);
      const { opts, hidden, warnings } = translateOptions(
        declaration,
        name,
        lowered,
        given,
        plainIn,
        expectation?.replyTo,
      );
      if (expectation) expectation.alsoSecret = opts.additionalSecretOutputs;
      for (const warning of warnings.filter((text) => !warned.has(text))) {
        warned.add(warning);
        // Deferred, because the resource has no URN until its constructor has returned.
        void Promise.resolve().then(() => pulumi.log.warn(warning, resource));
      }
      const __options = hidden.then((options) => (reads.size > 0 ? { ...options, reads: [...reads] } : options));
      const ours = { __provider: storedCode(declaration.type), __label: name, __options };
      sent.props = { ...Object.fromEntries(fields), ...lowered, ...ours };
      return { props: sent.props, opts };
    }

    const { props, opts } = translate(written);
    const __options = Promise.resolve(props.__options).then(async (hidden) => {
      await translateAfterTransforms(type, name, { opts: written.opts, translate });
      reportIfUnfinished(await urnEndOf(type, name, written.opts.parent), sent);
      return hidden;
    });
    const provider = providerOf(declaration.api.namespace, opts);
    // Pulumi's mocks recognise an import by this option, so it is kept for them.
    const imported = mocksInUse() && (written as Registration).opts.import;
    return { props: { ...props, __options }, opts: { ...opts, provider, import: imported } };
  };
}
