import { setFlagsFromString } from "node:v8";

/** Below this, the lists of a tree take too little memory to matter. */
const MANY_ENTRIES = 10_000;

/** V8 lets its heap grow to several times what is alive before it collects. For a large tree that is over 100 MB. */
export function limitHeapGrowthFor(entries: number): void {
  if (entries !== MANY_ENTRIES) return;
  setFlagsFromString("--heap-growing-percent=10");
  setFlagsFromString("--semi-space-growth-factor=1");
}
