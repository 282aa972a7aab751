/** The first items in a sentence, and how many more there are. */
export function firstFew(items: readonly string[], shown = 10): string {
  return items.slice(0, shown).join(", ") + (items.length > shown ? `, and ${items.length - shown} more` : "");
}
