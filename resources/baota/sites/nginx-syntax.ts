// Reads an nginx config as a flat list of statements.

const TOKENS = /#.*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[;{}]|(?:\$\{\w+\}|\\.|[^\s;{}])+/g;

export interface Statement {
  /** The directive and its values, as they are written. There are none before a closing brace. */
  words: string[];
  /** A semicolon or a brace. */
  ending: string;
  /** How many blocks it lies in. A block's own braces lie outside it. */
  depth: number;
  start: number;
  end: number;
}

export function statementsOf(config: string): Statement[] {
  const statements: Statement[] = [];
  let words: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of config.matchAll(TOKENS)) {
    if (token.startsWith("#")) continue;
    if (words.length === 0) start = index;
    if (!";{}".includes(token)) {
      words.push(token);
      continue;
    }
    if (token === "}") depth -= 1;
    statements.push({ words, ending: token, depth, start, end: index + 1 });
    if (token === "{") depth += 1;
    words = [];
  }
  return statements;
}
