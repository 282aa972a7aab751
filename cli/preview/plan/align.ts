/** A stretch of `before` that became a stretch of `after`. Either may be empty. Ends are exclusive. */
export interface Gap {
  beforeStart: number;
  beforeEnd: number;
  afterStart: number;
  afterEnd: number;
}

/** Above this many comparisons, everything between the common prefix and the common suffix counts as changed. */
const MOST_COMPARISONS = 4_000_000;

/** Where two sequences differ, by their longest common subsequence. */
export function gapsBetween(before: readonly string[], after: readonly string[]): Gap[] {
  let [start, beforeEnd, afterEnd] = [0, before.length, after.length];
  while (start < beforeEnd && start < afterEnd && before[start] === after[start]) start++;
  while (beforeEnd > start && afterEnd > start && before[beforeEnd - 1] === after[afterEnd - 1]) {
    beforeEnd--;
    afterEnd--;
  }
  const width = afterEnd - start + 1;
  const cells = (beforeEnd - start + 1) * width;
  if (cells > MOST_COMPARISONS) return [{ beforeStart: start, beforeEnd, afterStart: start, afterEnd }];

  const lengths = new Uint16Array(cells);
  const cell = (i: number, j: number): number => (i - start) * width + j - start;
  const commonFrom = (i: number, j: number): number => lengths[cell(i, j)] ?? 0;
  for (let i = beforeEnd - 1; i >= start; i--) {
    for (let j = afterEnd - 1; j >= start; j--) {
      lengths[cell(i, j)] =
        before[i] === after[j] ? commonFrom(i + 1, j + 1) + 1 : Math.max(commonFrom(i + 1, j), commonFrom(i, j + 1));
    }
  }

  const gaps: Gap[] = [];
  let open: Gap | undefined;
  for (let i = start, j = start; i < beforeEnd || j < afterEnd;) {
    if (i < beforeEnd && j < afterEnd && before[i] === after[j]) {
      [open, i, j] = [undefined, i + 1, j + 1];
      continue;
    }
    if (!open) gaps.push((open = { beforeStart: i, beforeEnd: i, afterStart: j, afterEnd: j }));
    if (j === afterEnd || (i < beforeEnd && commonFrom(i + 1, j) >= commonFrom(i, j + 1))) open.beforeEnd = ++i;
    else open.afterEnd = ++j;
  }
  return gaps;
}
