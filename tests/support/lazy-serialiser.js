// Preloaded into the processes that the engine starts in tests. Half of the SDK's start-up goes to its closure
// serialiser, which this library never calls, so that is loaded on first use. The examples and the package run without.
const Module = require("node:module");

const LAZY = /^\.\/closure\/(serializeClosure|codePaths)$/;
const load = Module._load;

Module._load = function (request, parent, ...rest) {
  const real = () => load.call(this, request, parent, ...rest);
  if (!LAZY.test(request)) return real();
  return new Proxy(
    {},
    {
      get:
        (_, name) =>
        (...args) =>
          real()[name](...args),
    },
  );
};
