import fc from "fast-check";
import { sourceMaker } from "../support/baota";
import { startWorld } from "../support/world";
import { histories, play } from "./history";
import { DIALECTS } from "./vendors";

const source = sourceMaker();

test.each([false, true])("any history of a program keeps all that it declares (in parallel: %s)", async (parallel) => {
  await fc.assert(
    fc.asyncProperty(histories(4), async (history) => {
      const { sandbox, engine, close } = await startWorld({ dialects: DIALECTS });
      const up = (program, continueOnError) => engine.up(program, { parallel, continueOnError });
      await play(history, { sandbox, engine, up, source, inOrder: !parallel }).finally(close);
    }),
    {
      seed: Number(process.env.HOSTKIT_SEED ?? 20261224) + Number(parallel),
      numRuns: Number(process.env.HOSTKIT_HISTORIES ?? 12),
      unbiased: true,
      endOnFailure: true,
    },
  );
});
