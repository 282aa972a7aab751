// Tells the providers which of our resources have failed or been skipped. Only the program hears of both.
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

/** For each run, its resources by their URN from the types on. */
const sentByRun = new WeakMap<object, Map<string, Sent>>();
const notesToDiscard = new Set<RunNotes>();
/** A process of the Automation API may go on for months after its run. */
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
  // The program outlives the engine's deletes.
  process.off("exit", discardAll).on("exit", discardAll);
  notesToDiscard.add(notes);
  endedRuns.register(run, notes);
  onUnsuccessfulRegistration(run, async ({ urn, doubtfulArguments, leftOut }) => {
    const sent = all.get(urn.split("::").slice(2).join("::"));
    if (sent) {
      const unknowns = Object.fromEntries(doubtfulArguments.map((name) => [name, UNKNOWN]));
      await noteUnfinished(notes, { ...sent, props: { ...sent.props, ...unknowns } }, leftOut);
    }
  });
  return all;
}

/** It must be called before the resource is sent. */
export function reportIfUnfinished(urnEnd: string, sent: Sent): void {
  const run = currentRun();
  if (!run || mocksInUse() || pulumi.runtime.isDryRun()) return;
  const all = sentByRun.get(run) ?? watch(run);
  sentByRun.set(run, all);
  all.set(urnEnd, sent);
}
