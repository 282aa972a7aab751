import { plain, same } from "../declaration/values";
import { finishedEntry } from "../state/entry";
import type { Request, Stored } from "../state/format";
import type { Job } from "./job";
import { locate, locateNamed } from "./locate";
import { outcomeOf } from "./outcome";

export interface Reading {
  /** Empty if the object is proven gone. */
  id: string;
  stored?: Stored;
  /** The declared arguments as the vendor has them, if any has drifted. The engine then shows which. */
  drifted?: Request;
}

/** Serves a refresh, and `get`, which has no state to start from. */
export async function read(job: Job, id: string): Promise<Reading> {
  const { declaration, prior } = job;
  const { format, unfinished, unsaved } = prior.metadata;
  const isInState = format !== undefined;
  const live = isInState ? await locate(job, id) : await locateNamed(job, id);
  if (!live) return { id: "" };
  const stored = finishedEntry(outcomeOf(job), live);
  if (unfinished) Object.assign(stored.metadata, plain({ unfinished, unsaved }));
  const fields = Object.entries(declaration.inputs).filter(([name]) => name in job.wanted);
  const hasDrifted = fields.some(([name, field]) => !same(field, prior.values[name], stored.values[name]));
  const values = Object.fromEntries(fields.map(([name]) => [name, stored.values[name]]));
  return { id: isInState ? job.tracker.id : id, stored, drifted: hasDrifted ? { ...prior, values } : undefined };
}
