// Node 22 and later can keep what they compile, which spares every later run of the provider that work.
// Only this process does it: the cache of a user's program could hold its secrets.
import nodeModule from "node:module";

(nodeModule as { enableCompileCache?: () => unknown }).enableCompileCache?.();
