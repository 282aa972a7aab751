const { createHash } = require("node:crypto");

const cacheId = createHash("sha1").update(__dirname).digest("hex");
const project = (displayName, pattern, overrides) => ({
  displayName,
  // Projects of one id share their cache of compiled files.
  id: cacheId,
  testEnvironment: "<rootDir>/tests/support/speed/environment.js",
  setupFiles: ["<rootDir>/tests/support/speed/shared-packages.js"],
  roots: ["<rootDir>/tests"],
  testMatch: [`<rootDir>/tests/${pattern}.test.ts`],
  transform: { "\\.ts$": "<rootDir>/tests/support/speed/transform.js" },
  ...overrides,
});
const withEngine = { globalSetup: "<rootDir>/tests/support/engine-setup.ts" };
const notHere = process.platform === "win32" ? require("./tests/support/not-on-windows") : [];

// The workers inherit this. With V8's small default, they spend much of their time on collecting short-lived objects.
process.execArgv.push("--min-semi-space-size=64", "--max-semi-space-size=64");

// tests/ mirrors the source, and a file's ending says how long it takes.
// A script ends on another flag than --selectProjects, which would take a path after it for a project.
module.exports = {
  testTimeout: 600_000,
  // One more than the cores, since many tests wait on a process or a timer.
  maxWorkers: require("node:os").availableParallelism() + 1,
  testSequencer: "<rootDir>/tests/support/speed/sequencer.js",
  projects: [
    project("fast", "**/*", {
      testPathIgnorePatterns: ["\\.(slow|engine)\\.test", "<rootDir>/tests/(clients|package)/", ...notHere],
    }),
    project("slow", "**/*.slow"),
    project("engine", "**/*.engine", withEngine),
    project("clients", "clients/*"),
    project("package", "package/*", withEngine),
  ],
};
