import { plain, same } from "../declaration/values";
import { finishedEntry } from "../state/entry";
import { hiddenInputs, type Inputs, type State } from "../state/format";
import type { Job } from "./job";
import { locate, locateNamed } from "./locate";
import { outcomeOf } from "./outcome";

export interface Reading {
  /** Empty if the object is proven gone. */
  id: string;
  props?: State;
  /** Only if it has drifted, which the engine then shows argument by argument. */
  inputs?: Inputs;
}

/** Serves a refresh, and `get`, which has no state to start from. */
export async function read(job: Job, id: string): Promise<Reading> {
  const { declaration, prior, metadata } = job;
  const live = prior.__state ? await locate(job, id) : await locateNamed(job, id);
  if (!live) return { id: "" };
  const props = finishedEntry(outcomeOf(job), live);
  if (metadata.unfinished) Object.assign(props.__state, plain({ unfinished: true, unsaved: metadata.unsaved }));
  const fields = Object.entries(declaration.inputs).filter(([name]) => name in job.wanted);
  const drifted = fields.some(([name, field]) => !same(field, prior[name], props[name]));
  const inputs = { ...Object.fromEntries(fields.map(([name]) => [name, props[name]])), ...hiddenInputs(prior) };
  return { id: prior.__state ? job.tracker.id : id, props, ...(drifted && { inputs: plain(inputs) }) };
}
