// Jest compiles every module afresh for each test file. This lets a worker reuse what V8 made of it the first time.
const vm = require("node:vm");

const { compileFunction } = vm;
const compiled = new Map();

vm.compileFunction = (source, parameters, options) => {
  const key = `${options?.filename} ${parameters}`;
  // V8 itself only checks that the source has the same length.
  const cachedData = compiled.get(key)?.source === source ? compiled.get(key).cachedData : undefined;
  const result = compileFunction(source, parameters, { ...options, cachedData, produceCachedData: !cachedData });
  if (result.cachedDataProduced) compiled.set(key, { source, cachedData: result.cachedData });
  return result;
};
