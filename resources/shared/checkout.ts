import type { Bundle } from "../../provider/bundle/bundle";
import type { Content } from "../../provider/bundle/manifest";

interface SourceReview {
  earlier: { content?: Content | undefined };
  problem(argument: "source", reason: string): void;
  warn(argument: "source", reason: string): void;
}

/** The source's content. An incomplete checkout is refused, unless it is deployed already and so replaces nothing. */
export function reviewedContent(
  { content, incomplete }: Pick<Bundle, "content" | "incomplete">,
  { earlier, problem, warn }: SourceReview,
): Content {
  if (incomplete === undefined) return content;
  if (earlier.content?.hash !== content.hash) problem("source", incomplete);
  else warn("source", `${incomplete}. It was deployed like this, and its next change is refused until it is whole`);
  return content;
}
