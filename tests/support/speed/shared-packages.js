// Jest runs every module afresh for each test file, and most of Pulumi's SDK is for features that no test uses.
/* global jest */
const { lazyFunctions, lazyModule } = require("./lazy");

// These keep no state of a test's, so each worker loads them once.
for (const name of ["typescript", "@grpc/grpc-js", "semver", "js-yaml", "execa"]) {
  jest.doMock(name, () => globalThis.requireInWorker(name));
}

const putOff = (name, standIn) => jest.doMock(name, () => standIn(() => jest.requireActual(name)));
putOff("@pulumi/pulumi/automation", lazyModule);
putOff("@pulumi/pulumi/runtime/closure/serializeClosure", lazyFunctions);
putOff("@pulumi/pulumi/runtime/closure/codePaths", lazyFunctions);
