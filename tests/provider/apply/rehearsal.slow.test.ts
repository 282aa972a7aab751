import { tables } from "../../resources/rows";
import { succeeded } from "../../support/program";
import { prerequisites, type Row, subject } from "../../support/row";
import { actions } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();

test.each(
  tables.flatMap(({ simulator, rows }) => rows.filter((row) => row.replace).map((row) => [row.type, simulator, row])),
)(
  "a sound replacement of %s passes its rehearsal, which writes nothing",
  async (_type, simulator: string, row: Row) => {
    const base = prerequisites([row]);
    succeeded(await world.engine.up([...base, subject(row, "update")]));
    world.sandbox[simulator].endpoint.calls.length = 0;
    succeeded(await world.engine.rehearse(subject(row, "replace")));
    expect(actions(world.sandbox[simulator], { writes: true })).toEqual([]);
  },
);
