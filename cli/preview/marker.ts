// The hidden first line by which a later run finds its comment. Comments outlive releases, so its form is permanent.
import { digest } from "../../provider/text/digest";
import type { Subject } from "./input/source";

export const MARKER_OPENING = "<!-- pulumi-hostkit";
const MARKER = new RegExp(`^${MARKER_OPENING} preview project=(\\w+) stack=(\\w+) -->`);
const NOT_KNOWN = "unknown";

export function markerOf({ project, stack }: Subject): string {
  const part = (name: string | undefined): string => (name === undefined ? NOT_KNOWN : digest(name, 12));
  return `${MARKER_OPENING} preview project=${part(project)} stack=${part(stack)} -->`;
}

export function markerIn(body: string): string | undefined {
  return MARKER.exec(body)?.[0];
}

/** Whether two markers can be of one stack. A preview that fails early may not know its project or its stack. */
export function mayBeSameStack(a: string, b: string): boolean {
  const [ours = [], theirs = []] = [a, b].map((marker) => MARKER.exec(marker)?.slice(1));
  return ours.every((part, index) => part === theirs[index] || part === NOT_KNOWN || theirs[index] === NOT_KNOWN);
}
