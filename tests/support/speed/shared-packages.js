// Jest compiles every module afresh for each test file, and Pulumi's SDK loads these, most of them for features that
// no test uses. They keep no state of a test's, so each worker loads them once.
/* global jest */
const PACKAGES = [
  "typescript",
  "@npmcli/arborist",
  "normalize-package-data",
  "@grpc/grpc-js",
  "semver",
  "js-yaml",
  "execa",
];

for (const name of PACKAGES) jest.doMock(name, () => globalThis.requireInWorker(name));
