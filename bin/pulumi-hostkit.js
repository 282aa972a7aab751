#!/usr/bin/env node
// A reader that has had enough, such as `head`, is no failure, and the work goes on to its own exit code.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (error.code !== "EPIPE") throw error;
  });
}
require("../dist/cli/main.js").main(process.argv.slice(2));
