const project = (displayName, overrides) => ({
  displayName,
  testEnvironment: "node",
  roots: ["<rootDir>/tests"],
  testMatch: [`<rootDir>/tests/${displayName}/**/*.test.ts`],
  transform: { "\\.ts$": ["ts-jest", { diagnostics: false }] },
  ...overrides,
});

module.exports = {
  testTimeout: 600_000,
  maxWorkers: "100%",
  testSequencer: "<rootDir>/tests/support/sequencer.js",
  projects: [
    project("fast"),
    project("faults"),
    project("engine", { globalSetup: "<rootDir>/tests/support/engine-setup.ts" }),
    project("clients"),
    project("package", { globalSetup: "<rootDir>/tests/support/engine-setup.ts" }),
  ],
};
