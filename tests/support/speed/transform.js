// ts-jest behind a cache key that depends only on the file and the compiler. Its own key holds the project's settings,
// so each project would compile the same source again, and it loads TypeScript even when every file is cached.
const { createHash } = require("node:crypto");
const { readFileSync } = require("node:fs");

const compiler = ["typescript/package.json", "ts-jest/package.json", "../../../tsconfig.json", __filename]
  .map((file) =>
    createHash("sha1")
      .update(readFileSync(require.resolve(file)))
      .digest("hex"),
  )
  .join();
let tsJest;

module.exports = {
  getCacheKey: (source, path, { instrument }) =>
    createHash("sha1").update([compiler, path, instrument, source].join("\0")).digest("hex"),
  process(source, path, options) {
    tsJest ??= require("ts-jest").default.createTransformer({ diagnostics: false });
    return tsJest.process(source, path, options);
  },
};
