import { runLifecycle } from "../support/lifecycle";
import { realWorldForEachTest } from "../support/real-engine";
import { tables } from "./rows";

const world = realWorldForEachTest();

// In one stack, because a run of the engine costs more than the resources in it.
test("the lifecycle of every row", async () => {
  // The clock is real here. The stand-in engine runs the same rows under the limit.
  world.sandbox.panelica.requestsPerMinute = Infinity;
  await runLifecycle(await world.start(), tables, world.sandbox.env, world.sandbox);
});
