name: hostkit-quickstart
description: The example stack. `npm start` runs it against the sandbox.
runtime: nodejs
main: examples/quickstart/index.ts
