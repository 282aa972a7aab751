// Adds up jest's reports and the failed steps in a folder, and fails if anything did.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];
const named = (ending) =>
  readdirSync(folder)
    .filter((file) => file.endsWith(ending))
    .map((file) => file.slice(0, -ending.length));

let passed = 0;
const failures = new Map(named(".failed").map((step) => [step, 1]));
for (const step of named(".json")) {
  const report = JSON.parse(readFileSync(join(folder, `${step}.json`), "utf8"));
  passed += report.numPassedTests;
  const failed = report.numFailedTests + report.numRuntimeErrorTestSuites;
  if (failed > 0) failures.set(step, failed);
}

if (failures.size > 0) console.log(`Failed steps: ${[...failures.keys()].join(", ")}`);
console.log(`${passed} passed, ${[...failures.values()].reduce((sum, count) => sum + count, 0)} failed`);
process.exitCode = failures.size > 0 ? 1 : 0;
