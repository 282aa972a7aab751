// Tells the providers which of our resources failed or were skipped. The engine reports that only to the program.
import * as pulumi from "@pulumi/pulumi";
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { UNKNOWN } from "../declaration/values";
import { describeUnfinished, UNFINISHED } from "../plan/unfinished";
import { RunNotes } from "../run-notes";
import { decode } from "../state/encoding";
import { onUnsuccessfulRegistration } from "./engine-replies";
import { currentRun, engineAddress, mocksInUse } from "./sdk";

/** A resource, with its inputs as the last transformation or transform left them. */
export interface Sent {
  declaration: Declaration;
  props: Bag;
}

/** For each run, its resources by the end of their URN. */
const sentByRun = new WeakMap<object, Map<string, Sent>>();
const notesToDiscard = new Set<RunNotes>();
/** Discards the notes of finished runs, because an Automation API process may live on for months. */
const endedRuns = new FinalizationRegistry<RunNotes>((notes) => notesToDiscard.delete(notes) && notes.discard());
const discardAll = (): void => notesToDiscard.forEach((notes) => notes.discard());

export async function noteUnfinished(notes: RunNotes, { declaration, props }: Sent, leftOut = false): Promise<void> {
  const unwrap = (_key: string, value: unknown): unknown => pulumi.runtime.unwrapRpcSecret(value);
  const serialised = await pulumi.runtime.serializeProperties("unfinished", props);
  const given = JSON.parse(JSON.stringify(serialised, unwrap)) as Bag;
  notes.add(UNFINISHED, { ...(await describeUnfinished(declaration, decode(given))), leftOut });
}

function watch(run: object): Map<string, Sent> {
  const all = new Map<string, Sent>();
  const notes = new RunNotes(engineAddress());
  // The program exits only after the engine's deletes, which are the last readers of the notes.
  process.off("exit", discardAll).on("exit", discardAll);
  notesToDiscard.add(notes);
  endedRuns.register(run, notes);
  onUnsuccessfulRegistration(run, async ({ urn, argumentsFromFailed, leftOut }) => {
    const sent = all.get(urn.split("::").slice(2).join("::"));
    if (sent) {
      const unknowns = Object.fromEntries(argumentsFromFailed.map((name) => [name, UNKNOWN]));
      await noteUnfinished(notes, { ...sent, props: { ...sent.props, ...unknowns } }, leftOut);
    }
  });
  return all;
}

/** Must be called before the resource is sent, or the engine's reply could be missed. */
export function reportIfUnfinished(urnEnd: string, sent: Sent): void {
  const run = currentRun();
  if (!run || mocksInUse() || pulumi.runtime.isDryRun()) return;
  const all = sentByRun.get(run) ?? watch(run);
  sentByRun.set(run, all);
  all.set(urnEnd, sent);
}
