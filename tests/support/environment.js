// Jest's own environment, which also lends the worker's `require` to shared-packages.js.
const { TestEnvironment } = require("jest-environment-node");

module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.requireInWorker = require;
  }
};
