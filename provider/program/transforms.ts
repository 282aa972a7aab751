// The engine runs `transforms` after a resource is sent, so a final transform of ours translates the resource again.
import { isDeepStrictEqual } from "node:util";
import * as pulumi from "@pulumi/pulumi";
import type { Bag } from "../declaration/live";
import { afterTransforms, currentRun, hasDependencies, urnEndOf } from "./sdk";

export interface Registration {
  props: Bag;
  opts: pulumi.CustomResourceOptions;
}

interface Watched {
  /** The options as written. The engine hides some from a transform, and the SDK loses some on the way back. */
  opts: pulumi.CustomResourceOptions;
  translate(written: Registration): Registration;
}

const watchedByRun = new WeakMap<object, Map<string, Watched>>();

async function sameProps(...bags: [Bag, Bag]): Promise<boolean> {
  const [sent, translated] = await Promise.all(bags.map((bag) => pulumi.runtime.serializeProperties("props", bag)));
  return isDeepStrictEqual(sent, translated);
}

function lastTransform(all: Map<string, Watched>): pulumi.ResourceTransform {
  return async ({ type, name, props, opts }) => {
    const watched = all.get(await urnEndOf(type, name, opts.parent));
    // Dependencies survive only if no transform changed anything. Returning a result would then drop them.
    if (!watched || Object.values(props).some(hasDependencies)) return undefined;
    const { import: imported, deleteBeforeReplace } = opts as pulumi.CustomResourceOptions;
    const before = watched.opts;
    const hides = !!before.hideDiffs?.length;
    watched.opts = {
      ...opts,
      import: imported || before.import,
      hideDiffs: before.hideDiffs,
      // The SDK hands over "not set" as false, which would overrule a diff that asks to delete first.
      deleteBeforeReplace: deleteBeforeReplace || (before.deleteBeforeReplace === undefined ? undefined : false),
    };
    const result = watched.translate({ props, opts: watched.opts });
    // The SDK drops hideDiffs from any result.
    return hides && (await sameProps(props, result.props)) ? undefined : result;
  };
}

/** One of the resource's inputs must await this, or the resource is sent before the transform is registered. */
export async function translateAfterTransforms(type: string, name: string, watched: Watched): Promise<void> {
  const run = currentRun();
  if (!run) return;
  const all = watchedByRun.get(run) ?? new Map<string, Watched>();
  watchedByRun.set(run, all);
  all.set(await urnEndOf(type, name, watched.opts.parent), watched);
  await afterTransforms(lastTransform(all), !!watched.opts.transforms?.length);
}
