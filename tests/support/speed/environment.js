// Jest's own environment, which also lends the worker's `require` to shared-packages.js.
const { runInContext } = require("node:vm");
const { TestEnvironment } = require("jest-environment-node");
const { disableAsyncStorages } = require("./async-storages");
require("./compiled-once");

/** Jest looks each global up through a proxy, which is slow in a hot loop. No test replaces one of these. */
const BUILT_INS = `Array ArrayBuffer BigInt Boolean Buffer DataView Date Error JSON Map Math Number Object Promise Proxy
  Reflect RegExp Set String Symbol Uint8Array URL URLSearchParams WeakMap WeakSet decodeURIComponent encodeURIComponent
  parseInt process`.split(/\s+/);

module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.requireInWorker = require;
    runInContext(`const { ${BUILT_INS.join(", ")} } = globalThis;`, this.context);
  }

  async teardown() {
    disableAsyncStorages();
    await super.teardown();
  }
};
