// Node updates every AsyncLocalStorage that was ever used on each new promise. Jest, the SDK and our transport make new
// ones for each test file, so a worker would get slower with every file, and could free none of them.
const { AsyncLocalStorage } = require("node:async_hooks");

const used = new Set();

for (const name of ["run", "enterWith"]) {
  const method = AsyncLocalStorage.prototype[name];
  AsyncLocalStorage.prototype[name] = function (...args) {
    used.add(this);
    return method.apply(this, args);
  };
}

exports.disableAsyncStorages = () => {
  for (const storage of used) storage.disable();
  used.clear();
};
