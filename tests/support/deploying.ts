import { symlinkSync } from "node:fs";
import { join } from "node:path";
import type { BaotaSandbox, SandboxOptions } from "../../sandbox";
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

export function withLinks(folder: string, links: Record<string, string>) {
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(folder, path));
  return folder;
}

export const version = (number: number | string, more = {}) => ({ "index.html": `Shop ${number}`, ...more });

/** A command that notes each of its runs in the shared folder `log`. */
export const counted = (word: string) => `printf '${word} ' >>log/ran`;

/** The sandbox has no MySQL. By default this prints the login and the arguments that it is given. */
export function installMysqldump(baota: BaotaSandbox, script = 'cat "${1#*=}"; echo "$@"; echo "-- Dump completed"') {
  baota.writeFile("/www/server/mysql/bin/mysqldump", `#!/bin/sh\n${script}\n`, { mode: 0o755 });
}

/** The source of a service. Its server.js says what its environment does. */
export const backend = join(__dirname, "..", "fixtures", "services", "echo");
