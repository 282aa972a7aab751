// Stand-ins for a module, which call `load` only when it is used.

exports.lazyModule = (load) => new Proxy({}, { get: (_, name) => name === "__esModule" || load()[name] });

/** For a module whose functions are copied as soon as it is required. */
exports.lazyFunctions = (load) => {
  const forwarder = (name) =>
    function (...args) {
      return load()[name](...args);
    };
  return new Proxy({}, { get: (_, name) => forwarder(name) });
};
