import { z } from "zod";
import { parsedBy, sortedSet } from "../../provider/declaration";
import { alternativesOf, patternIn } from "../../provider/bundle/exclude";

function excludePattern(typed: string): string {
  // Git keeps a leading space, but here it is likely a typo that would upload files meant to be excluded.
  const pattern = patternIn(typed.trimStart().replace(/(?<!\\)\s+$/, ""));
  if (/\p{Cc}/u.test(pattern)) throw new Error("must be one line, without control characters");
  if (pattern.length > 255) throw new Error("must be at most 255 characters");
  alternativesOf(pattern);
  return pattern;
}

/** Patterns are sorted unless one is negated, because only then does their order matter. */
export const excludeSchema = z.array(parsedBy(excludePattern)).transform((lines) => {
  const patterns = lines.filter(Boolean);
  return patterns.some((pattern) => pattern.startsWith("!")) ? patterns : sortedSet(patterns);
});
