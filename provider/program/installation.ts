import { createRequire } from "node:module";
import { resolve } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { currentRun, isInline, mocksInUse } from "./sdk";

let found = false;

function resolvesFrom(folder: string): boolean {
  try {
    return Boolean(createRequire(resolve(folder, "Pulumi.yaml")).resolve("pulumi-hostkit/host"));
  } catch {
    return false;
  }
}

/** The code in state loads this package from the project folder. pnpm and Yarn put only direct dependencies there. */
export function requireInstalled(): void {
  if (found || !currentRun() || mocksInUse() || isInline()) return;
  found = [process.cwd(), pulumi.getRootDirectory()].some(resolvesFrom);
  if (found) return;
  throw new pulumi.RunError(
    "pulumi-hostkit must be a direct dependency of this project, even if only a library of yours uses it.\n" +
      "Add it to the project's package.json and install again: Pulumi loads it from there, also for refresh and destroy.",
  );
}
