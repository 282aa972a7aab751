import type * as Diff from "diff";

/** A stretch of `before` that became a stretch of `after`. Either may be empty. Ends are exclusive. */
export interface Gap {
  beforeStart: number;
  beforeEnd: number;
  afterStart: number;
  afterEnd: number;
}

/** The search takes time by the square of the edits, so it gives up beyond this many. */
const MOST_EDITS = 2000;

/** All between the common start and the common end. */
function oneGap(before: string[], after: string[]): Gap {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { beforeStart: head, beforeEnd: before.length - tail, afterStart: head, afterEnd: after.length - tail };
}

/** Where two sequences differ, with the fewest edits. */
export function gapsBetween(before: string[], after: string[]): Gap[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Only a changed list or text needs it.
  const changes = (require("diff") as typeof Diff).diffArrays(before, after, { maxEditLength: MOST_EDITS });
  if (!changes) return [oneGap(before, after)];

  const gaps: Gap[] = [];
  let open: Gap | undefined;
  let [i, j] = [0, 0];
  for (const { added, removed, count } of changes) {
    if (!added && !removed) open = undefined;
    else if (!open) gaps.push((open = { beforeStart: i, beforeEnd: i, afterStart: j, afterEnd: j }));
    if (!added) i += count;
    if (!removed) j += count;
    if (open) [open.beforeEnd, open.afterEnd] = [i, j];
  }
  return gaps;
}
