let asked = false;

/** `--inspect` in NODE_OPTIONS would stop the program and the language host too, so this process has a switch of its own. */
export function awaitDebugger(): void {
  const port = Number(process.env.HOSTKIT_INSPECT);
  if (!port || asked) return;
  asked = true;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- some builds of Node lack it
  const inspector = require("node:inspector") as typeof import("node:inspector");
  inspector.open(port, "127.0.0.1", true);
}
