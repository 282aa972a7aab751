// Preloaded into the processes that the engine starts in tests. Most of the SDK's start-up goes to parts that this
// library never calls, so those are loaded on first use. The examples and the package run without this.
const Module = require("node:module");

/** The SDK copies the serialiser's functions as it loads, so each is a function that loads it when called. */
const SERIALISER = /^\.\/closure\/(serializeClosure|codePaths)$/;
const AUTOMATION_AND_TRACING = /^(\.\/automation|@opentelemetry\/(?!api$).+)$/;
/** A program starts by attaching V8's inspector for the serialiser, which attaches it itself if it is ever loaded. */
const INSPECTOR_HOOKS = "../../runtime/closure/v8Hooks";
const load = Module._load;

Module._load = function (request, parent, ...rest) {
  const real = () => load.call(this, request, parent, ...rest);
  if (request === INSPECTOR_HOOKS) return { isInitializedAsync: async () => {} };
  if (SERIALISER.test(request)) {
    const forwarding =
      (_, name) =>
      (...args) =>
        real()[name](...args);
    return new Proxy({}, { get: forwarding });
  }
  if (AUTOMATION_AND_TRACING.test(request) && /@pulumi.pulumi/.test(parent.filename)) {
    return new Proxy({}, { get: (_, name) => name === "__esModule" || real()[name] });
  }
  return real();
};
