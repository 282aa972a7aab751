import { VENDORS } from "../../resources/registry";
import { tablesOf } from "../rows";
import { runLifecycle } from "../support/lifecycle";
import { realWorldForEachTest } from "../support/real-engine";

const world = realWorldForEachTest();

test.each(VENDORS)("%s: the lifecycle of every row", async (vendor) => {
  // The clock is real here. The stand-in engine runs the same rows under the limit.
  world.sandbox.panelica.requestsPerMinute = Infinity;
  await runLifecycle(await world.start(), tablesOf(vendor), world.sandbox.env, world.sandbox);
});
