// Holds the stand-in engine to the real one: the same histories must look the same to a user after every run.
import fc from "fast-check";
import { parseExport } from "../../provider/state/stack";
import { startSandbox } from "../../sandbox";
import { sourceMaker } from "../support/baota";
import { RealEngine } from "../support/real-engine";
import { startWorld } from "../support/world";
import { histories, type History, play } from "./history";
import { DIALECTS } from "./vendors";

const source = sourceMaker();
const numRuns = Number(process.env.HOSTKIT_ENGINE_HISTORIES ?? 1);
const sample = fc.sample(histories(3), { seed: Number(process.env.HOSTKIT_SEED ?? 20261224), numRuns, unbiased: true });

/** What the provider learns from an export, without the ids and paths that differ between two sandboxes. */
function gist(exported: string) {
  return parseExport(JSON.parse(exported))
    .entries.map(({ resource, superseded, masked, stored }) => [
      resource,
      superseded,
      masked,
      Object.keys(stored.values).sort(),
      Object.keys(stored.memo).sort(),
    ])
    .sort();
}

async function onStandIn(history: History) {
  const { sandbox, engine, close } = await startWorld({ dialects: DIALECTS });
  const exports = [];
  const up = async (program, continueOnError) => {
    const result = await engine.up(program, { continueOnError });
    if (exports.length === 0) exports.push(gist(await engine.exported(false)));
    return result;
  };
  return { observed: await play(history, { sandbox, engine, up, source, inOrder: true }).finally(close), exports };
}

async function onRealEngine(history: History) {
  const sandbox = await startSandbox({ asyncMs: 50, dialects: DIALECTS });
  const engine = await RealEngine.start(sandbox.env);
  const exports = [];
  const up = async (program, continueOnError) => {
    const result = await engine.up(program, ...(continueOnError ? ["--continue-on-error"] : []));
    if (exports.length === 0) exports.push(gist(await engine.exported()));
    return result;
  };
  try {
    return { observed: await play(history, { sandbox, engine, up, source, inOrder: true }), exports };
  } finally {
    engine.dispose();
    await sandbox.close();
  }
}

test.each(sample.map((history, index) => [index, history] as const))("history %i", async (_index, history) => {
  expect(await onRealEngine(history)).toEqual(await onStandIn(history));
});
