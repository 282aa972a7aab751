import type { SandboxOptions } from "../../sandbox";
import { deployment, rootOf, site, sourceMaker, visit } from "./baota";
import { succeeded } from "./program";
import { worldForEachTest } from "./world";

/** A site for each test of a file, and short ways to deploy to it and look at it. */
export function deployingForEachTest(options?: SandboxOptions, defaults = {}) {
  const world = worldForEachTest(options);
  const source = sourceMaker();
  beforeEach(async () => void succeeded(await world.engine.up([site("site")])));
  afterEach(() => {
    const { state, endpoint } = world.sandbox.baota;
    expect([...state.shellHazards, ...endpoint.crashes]).toEqual([]);
  });
  const program = (files, args = {}) => [
    site("site"),
    deployment("app", { source: typeof files === "string" ? files : source(files), ...defaults, ...args }),
  ];
  return {
    world,
    source,
    program,
    deploy: (files, args?) => world.engine.up(program(files, args)),
    page: async (path?) => (await visit(world.sandbox, path)).text,
    status: async (path) => (await visit(world.sandbox, path)).status,
    output: (key) => world.engine.output("app", key),
    root: () => rootOf(world.sandbox),
    baota: () => world.sandbox.baota,
  };
}

export const version = (number: number | string, more = {}) => ({ "index.html": `Shop ${number}`, ...more });
