import { declarationsOf } from "../../resources/registry";
import { runLifecycle } from "../support/lifecycle";
import { worldForEachTest } from "../support/world";
import { tables } from "./rows";

const world = worldForEachTest();

test("every resource has a row", () => {
  const covered = new Set(tables.flatMap(({ rows }) => rows.map(({ type }) => type)));
  expect([...covered].sort()).toEqual(declarationsOf().map(({ type }) => type));
});

test.each(tables.map((table) => [table.simulator, table] as const))("%s: the lifecycle of every row", (_name, table) =>
  runLifecycle(world.engine, [table], world.sandbox.env, world.sandbox),
);
