// What a rename without an alias, and a revert after a failed run, do to every resource.
import type { ZodType } from "zod";
import { declarationOf } from "../../../resources/registry";
import { tables } from "../../resources/rows";
import { assertHolds } from "../../support/lifecycle";
import { currentId, succeeded } from "../../support/program";
import { prerequisites, type Row, subject, subjectName } from "../../support/row";
import { broken } from "../../support/steps";
import { startWorld, type World } from "../../support/world";

const rows = tables.flatMap(({ simulator, rows }) => rows.map((row) => [row.type, simulator, row] as const));
let world: World;
afterEach(() => world.close());

/** The row at its first stage, and ways to run other programs on it. */
async function made(simulator: string, row: Row) {
  world = await startWorld({ dialects: { [simulator]: row.faultDialect } });
  const { engine, sandbox } = world;
  const { kind, inputs } = declarationOf(row.type);
  const base = prerequisites([row]);
  succeeded(await engine.up(base));
  const baseline = structuredClone(row.held(sandbox));
  succeeded(await engine.up([...base, subject(row, "create")]));
  const entry = structuredClone(engine.state.at(-1));
  return {
    entry,
    up: (steps, options?) => engine.up([...base, ...steps], options),
    async expectRevertToConverge({ asFirst = true, args = {} } = {}) {
      const first = [...base, subject(row, "create", { args })];
      succeeded(await engine.up(first));
      if (asFirst) assertHolds(row, "create", sandbox, await engine.entries());
      expect(await engine.preview(first)).toEqual([]);
    },
    async expectDestroyToEnd() {
      row.reset?.(sandbox);
      succeeded(await engine.up(base));
      // What the vendor does not tell of a setting cannot be put back.
      const untold = Object.keys(inputs).filter((name) => kind === "setting" && inputs[name].unreadable);
      const told = (objects) =>
        objects.map((object) => ({ ...object, ...Object.fromEntries(untold.map((name) => [name, "?"])) }));
      expect(told(row.held(sandbox))).toEqual(told(baseline));
      succeeded(await engine.destroy());
    },
  };
}

/** Without a name of its own, a renamed resource declares a new object. */
const keepsItsObject = (row: Row) => {
  const { identity, inputs } = declarationOf(row.type);
  if (identity.anonymous) return row.irreversible === true;
  return identity.by.every((name) => !inputs[name].autoName || name in row.create.args);
};

test.each(rows.filter(([, , row]) => keepsItsObject(row)))(
  "%s outlives a rename that fails or is skipped, under --continue-on-error",
  async (_type, simulator, row) => {
    const { entry, up, expectRevertToConverge, expectDestroyToEnd } = await made(simulator, row);
    const skipped = subject(row, "create", { name: "renamed", opts: { dependsOn: ["broken"] } });
    expect((await up([broken, skipped], { continueOnError: true })).error).toMatch(
      /was not deleted, because.*"renamed"/,
    );
    assertHolds(row, "create", world.sandbox, await world.engine.entries());

    await up([subject(row, "create", { name: "renamed" })], { continueOnError: true });
    const holders = (await world.engine.entries()).filter((other) => other.type === row.type && other.id === entry.id);
    assertHolds(row, "create", world.sandbox, [{ ...holders[0], name: subjectName(row) }]);
    await expectRevertToConverge();
    await expectDestroyToEnd();
  },
);

test.each(rows)("%s brings all that it remembers to the resource that adopts it", async (_type, simulator, row) => {
  const { entry, up, expectDestroyToEnd } = await made(simulator, row);
  succeeded(await up([subject(row, "create", { name: "renamed", opts: { import: currentId(entry) } })]));
  const { outputs } = world.engine.state.at(-1);
  const remembered = Object.keys(declarationOf(row.type).outputs).filter((name) => name in entry.outputs);
  expect(outputs).toMatchObject(Object.fromEntries(remembered.map((name) => [name, entry.outputs[name]])));
  expect(outputs.__memo ?? {}).toMatchObject(entry.outputs.__memo ?? {});
  await expectDestroyToEnd();
});

describe.each(["revert", "destroy"])("after a later resource has failed, a %s", (road) => {
  test.each(rows.filter(([, , row]) => row.replace))("undoes the replacement of %s", async (_type, simulator, row) => {
    const { entry, up, expectRevertToConverge, expectDestroyToEnd } = await made(simulator, row);
    const replaced = { ...subject(row, "create"), args: { ...row.create.args, ...row.replace.args } };
    expect((await up([replaced, broken])).error).toMatch(/^LunaNode has no region/);
    const wasKept = (await world.engine.entries()).some(({ superseded }) => superseded);
    // An argument that the revert takes out is left as the vendor has it, and so is the new object.
    const { inputs } = declarationOf(row.type);
    const isUndone = (name) =>
      inputs[name].change === "replaces" &&
      (name in row.create.args ||
        inputs[name].removable ||
        (inputs[name].schema as ZodType).parse(undefined) !== undefined);
    const leavesArgument = !Object.keys(row.replace.args).some(isUndone);
    // Where the old object had to go first, going back loses the new one's data, which takes consent like any other loss.
    const args = wasKept ? {} : { allowDataLoss: row.replace.args.allowDataLoss ?? row.create.args.allowDataLoss };
    if (road === "revert") {
      await expectRevertToConverge({ asFirst: !leavesArgument, args });
      if (wasKept && !leavesArgument && !row.irreversible)
        expect(world.engine.output(subjectName(row), "id")).toBe(entry.id);
    }
    await expectDestroyToEnd();
  });
});
