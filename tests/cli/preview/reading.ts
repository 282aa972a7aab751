// A comment as its reader meets it.
import MarkdownIt from "markdown-it";
import { masked } from "../../../cli/preview/input/masking";
import { parsePreview } from "../../../cli/preview/input/parse";
import { subjectOf } from "../../../cli/preview/input/source";
import { renderComment } from "../../../cli/preview/markdown/comment";
import { planOf } from "../../../cli/preview/plan/plan";

export const markdownIt = new MarkdownIt({ html: true, linkify: true });
// GitHub links only what starts with a scheme or www.
markdownIt.linkify.set({ fuzzyLink: false });

export function commentOn(json: string, env = {}, mostBytes?: number) {
  const document = masked(parsePreview(json, "the preview"), env);
  return renderComment({ plan: planOf(document), subject: subjectOf(document, {}) }, mostBytes);
}

const textOf = ({ children }) =>
  children.map(({ type, content }) => (type === "html_inline" ? content.replace("<br>", " / ") : content)).join("");

/** The verdict, and under each heading the table's rows as `cell | cell`. */
export function read(markdown: string) {
  const sections: Record<string, string[]> = {};
  const tokens = markdownIt.parse(markdown, {});
  const cells: string[] = [];
  let [verdict, rows] = ["", [] as string[]];
  tokens.forEach(({ type, tag }, index) => {
    if (type === "heading_open" && tag === "h3") verdict = textOf(tokens[index + 1]);
    if (type === "heading_open" && tag === "h4") {
      rows = sections[textOf(tokens[index + 1]).replace(/^\W+| \([\d,]+\)$/g, "")] = [];
    }
    if (type === "td_open") cells.push(textOf(tokens[index + 1]));
    if (type === "tr_close" && cells.length > 0) rows.push(cells.splice(0).join(" | "));
  });
  return { verdict, sections };
}
