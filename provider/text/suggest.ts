function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 1; row <= from.length; row++) {
    const current = [row];
    for (let column = 1; column <= to.length; column++) {
      const substitute = (above[column - 1] ?? 0) + (from[row - 1] === to[column - 1] ? 0 : 1);
      current.push(Math.min(substitute, (above[column] ?? 0) + 1, (current[column - 1] ?? 0) + 1));
    }
    above = current;
  }
  return above[to.length] ?? 0;
}

/** "Did you mean ...?" for a near miss, else the choices. */
export function suggest(typed: string, choices: readonly string[]): string {
  const simplify = (text: string): string => text.slice(0, 100).toLowerCase().replace(/[_-]/g, "");
  const wanted = simplify(typed);
  const distance = (choice: string): number =>
    wanted.length > 2 && simplify(choice).startsWith(wanted) ? 1 : editDistance(wanted, simplify(choice));
  const [nearest] = [...choices].sort((a, b) => distance(a) - distance(b));
  if (nearest === undefined) return "There are none.";
  if (distance(nearest) <= Math.min(2, wanted.length / 2)) return `Did you mean "${nearest}"?`;
  return `Choose from: ${choices.slice(0, 30).join(", ")}${choices.length > 30 ? ", ..." : "."}`;
}
