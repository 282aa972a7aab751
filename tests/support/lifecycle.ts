import assert from "node:assert/strict";
import { declarationOf } from "../../resources/registry";
import type { Sandbox } from "../../sandbox";
import { currentId, type Engine, type Entry, succeeded } from "./program";
import { expectedAt, prerequisites, type Row, type StageName, subject, subjectName, type Table } from "./row";
import { StandInEngine } from "./stand-in-engine";

const comparable = (value) => JSON.parse(JSON.stringify(value ?? null));

export function assertHolds(row: Row, stage: StageName, sandbox: Sandbox, entries: Entry[]) {
  const entry = entries.find(({ name }) => name === subjectName(row));
  const object = row.held(sandbox).find(({ id }) => id === (entry && currentId(entry)));
  assert.ok(object, `${row.type}: after ${stage}, the vendor does not hold ${entry?.id}`);
  const expected = expectedAt(row, stage);
  const actual = Object.fromEntries(Object.keys(expected).map((key) => [key, object[key]]));
  assert.deepEqual({ [row.type]: comparable(actual) }, { [row.type]: comparable(expected) });
}

/** Objects of the row's type that were not there at first and are not in state. */
export function strays(row: Row, sandbox: Sandbox, baseline: { id: string }[], entries: Entry[]) {
  const known = [...baseline.map(({ id }) => id), ...entries.filter(({ type }) => type === row.type).map(currentId)];
  return row.held(sandbox).filter(({ id }) => !known.includes(id));
}

/** The objects that more than one of these entries points at. */
export function heldTwice(entries: Entry[]) {
  const objects = entries.map((entry) => `${entry.type} ${currentId(entry)}`);
  return objects.filter((object, index) => objects.indexOf(object) !== index);
}

function driftOf(row: Row) {
  if (row.drift !== undefined || !row.update) return row.drift || undefined;
  const undone = Object.keys(row.update.args).filter((key) => key in row.create.args);
  return Object.fromEntries(undone.map((key) => [key, row.create.args[key]]));
}

/** The whole life of some tables' rows in one stack. Without a sandbox, as on a live account, only the API is asked. */
export async function runLifecycle(engine: Engine, tables: Table[], env, sandbox?: Sandbox) {
  const rows = tables.flatMap((table) => table.rows);
  const endpoints = sandbox ? tables.map(({ simulator }) => sandbox[simulator].endpoint) : [];
  const base = prerequisites(rows);
  const names = rows.map(subjectName);
  const program = (stage, more?) => [...base, ...rows.map((row) => subject(row, stage, more?.(row)))];
  const everything = () =>
    sandbox && comparable(rows.map((row) => row.held(sandbox).sort((a, b) => (a.id < b.id ? -1 : 1))));
  const baseline = everything();
  const writes = () => endpoints.flatMap(({ calls }) => calls).filter(({ write }) => write).length;
  /** Someone else, who works on the same objects. */
  const outsider = async () => new StandInEngine(env, await engine.entries());
  const planned = async (steps, expected: string[]) =>
    assert.deepEqual((await engine.preview(steps)).sort(), expected.sort());
  const opsFor = (op, test) => rows.filter(test).map((row) => `${op} ${subjectName(row)}`);

  async function reach(stage: StageName, steps = program(stage)) {
    succeeded(await engine.up(steps));
    const entries = await engine.entries();
    for (const [index, row] of sandbox ? rows.entries() : []) {
      assertHolds(row, stage, sandbox, entries);
      assert.deepEqual(strays(row, sandbox, baseline[index], entries), []);
    }
    return entries;
  }

  await reach("create");
  await planned(program("create"), []);
  succeeded(await engine.refresh());
  await planned(program("create"), []);

  await planned(
    program("update"),
    opsFor("update", (row) => row.update),
  );
  await reach("update");
  await planned(
    program("replace"),
    opsFor("replace", (row) => row.replace),
  );
  await reach("replace");

  succeeded(await (await outsider()).up(program("replace", (row) => ({ args: driftOf(row) }))));
  succeeded(await engine.refresh());
  await planned(program("replace"), opsFor("update", driftOf));
  await reach("replace");

  const lasting = rows.filter((row) => row.irreversible).map((row) => subject(row, "replace"));
  succeeded(await (await outsider()).up([...base, ...lasting]));
  succeeded(await engine.refresh());
  const left = (await engine.entries()).filter(({ name, type }) => names.includes(name) && declarationOf(type).create);
  const namesOf = (items) => items.map(({ name }) => name).sort();
  assert.deepEqual(namesOf(left), namesOf(lasting), "a refresh drops what was deleted behind our back");
  const entries = await reach("replace");

  await engine.forget(names);
  const writesBefore = writes();
  const idOf = (row) => currentId(entries.find(({ name }) => name === subjectName(row)));
  await reach(
    "replace",
    program("replace", (row) => ({ opts: { import: idOf(row) } })),
  );
  assert.equal(writes(), writesBefore, "adoption writes nothing");
  succeeded(await engine.refresh());
  await planned(program("replace"), []);

  // An adopted setting goes back to what it was at adoption, so its first manager has the last word.
  const settings = entries.filter(({ name, type }) => names.includes(name) && declarationOf(type).kind === "setting");
  if (settings.length > 0) {
    succeeded(await engine.up(base));
    succeeded(await new StandInEngine(env, settings).destroy());
  }
  succeeded(await engine.destroy());
  assert.deepEqual(await engine.entries(), []);
  assert.deepEqual(everything(), baseline, "nothing is left at the vendor");
  assert.deepEqual(
    endpoints.flatMap(({ crashes }) => crashes),
    [],
  );
}
