// How the provider's process compiles code. The user's program is left as it is: its cache could hold secrets.
import nodeModule from "node:module";
import { setFlagsFromString } from "node:v8";

// undici parses HTTP in WebAssembly. Optimising that takes 35 MB and 0.1 s, which a run's calls never win back.
setFlagsFromString("--no-wasm-tier-up");
setFlagsFromString("--no-wasm-dynamic-tiering");

// Node 22 and later can keep what they compile, which spares every later run that work.
(nodeModule as { enableCompileCache?: () => unknown }).enableCompileCache?.();
