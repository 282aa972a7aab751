import { z } from "zod";
import { parsedBy, sortedSet } from "../../provider/declaration";
import { alternativesOf, patternIn } from "../../provider/bundle/exclude";

function excludePattern(typed: string): string {
  // To git a leading space is part of the name, but here it is a slip that would put files on the site.
  const pattern = patternIn(typed.trimStart().replace(/(?<!\\)\s+$/, ""));
  if (/\p{Cc}/u.test(pattern)) throw new Error("must be one line, without control characters");
  if (pattern.length > 255) throw new Error("must be at most 255 characters");
  alternativesOf(pattern);
  return pattern;
}

/** Their order only counts where one is negated. */
export const excludeSchema = z.array(parsedBy(excludePattern)).transform((lines) => {
  const patterns = lines.filter(Boolean);
  return patterns.some((pattern) => pattern.startsWith("!")) ? patterns : sortedSet(patterns);
});
