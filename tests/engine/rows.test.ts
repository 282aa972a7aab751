import { VENDORS } from "../../resources/registry";
import { tablesOf } from "../rows";
import { runLifecycle } from "../support/lifecycle";
import { realWorldForEachTest } from "../support/real-engine";

const world = realWorldForEachTest();

test.each(VENDORS)("%s: the lifecycle of every row", async (vendor) =>
  runLifecycle(await world.start(), tablesOf(vendor), world.sandbox.env, world.sandbox),
);
