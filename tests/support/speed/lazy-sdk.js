// Preloaded into the processes that the engine starts in tests. Most of the SDK's start-up goes to parts that this
// library never calls, so those are loaded on first use. The examples and the package run without this.
const Module = require("node:module");
const { lazyFunctions, lazyModule } = require("./lazy");

const SERIALISER = /^\.\/closure\/(serializeClosure|codePaths)$/;
const AUTOMATION_AND_TRACING = /^(\.\/automation|@opentelemetry\/(?!api$).+)$/;
/** A program starts by attaching V8's inspector for the serialiser, which attaches it itself if it is ever loaded. */
const INSPECTOR_HOOKS = "../../runtime/closure/v8Hooks";
/** Only the SDK's own source maps would be read: for a TypeScript program, ts-node installs this itself. */
const SOURCE_MAPS = "source-map-support/register";
const load = Module._load;

Module._load = function (request, parent, ...rest) {
  const real = () => load.call(this, request, parent, ...rest);
  if (!/@pulumi.pulumi/.test(parent?.filename)) return real();
  if (request === INSPECTOR_HOOKS) return { isInitializedAsync: async () => {} };
  if (request === SOURCE_MAPS) return {};
  if (SERIALISER.test(request)) return lazyFunctions(real);
  return AUTOMATION_AND_TRACING.test(request) ? lazyModule(real) : real();
};
