const CHARACTERS: Record<string, string> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  "#34": '"',
  "#39": "'",
  "#039": "'",
  "#x27": "'",
};

/** Undoes one round of the escaping that PHP and Python panels apply to their output. */
export function unescapeHtml(text: string): string {
  return text.replace(/&(amp|lt|gt|quot|#34|#0?39|#x27);/g, (entity, name: string) => CHARACTERS[name] ?? entity);
}

/** A vendor's message as one short line of plain text. */
export function plainLine(text: string, maxLength = 400): string {
  const line = text
    .slice(0, 20 * maxLength)
    .replace(/<\/?(?:a|b|br|p|span|font|div|pre|code|strong)\b[^<>]*>/gi, " ")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return line.length > maxLength ? `${line.slice(0, maxLength)}...` : line;
}
