/** The directives that rewrite rules commonly use. nginx knows more. */
const DIRECTIVES = new Set(
  `absolute_redirect access_log add_header alias allow auth_basic auth_basic_user_file autoindex break charset
  client_max_body_size default_type deny error_log error_page etag expires if include index internal limit_except
  limit_rate limit_req location log_not_found port_in_redirect return rewrite rewrite_log root sendfile server_tokens set
  sub_filter sub_filter_once try_files valid_referers`.split(/\s+/),
);
const DIRECTIVE_FAMILIES = /^(fastcgi_|proxy_|gzip|ssl_)/;
const TOKENS = /#.*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[;{}]|(?:\$\{\w+\}|\\.|[^\s;{}])+/g;

/** What the simulator takes from a site's rewrite file. */
export interface Rules {
  /** The first thing that `nginx -t` would object to. */
  problem?: { text: string; line: number };
  /** The line of each top-level `location`, by what it matches. */
  locations: Map<string, number>;
  /** The last argument of `try_files` in `location /`. */
  fallback?: string;
}

export function parseRules(source: string): Rules {
  const rules: Rules = { locations: new Map() };
  const blocks: string[] = [];
  let words: string[] = [];
  const lineAt = (index: number): number => source.slice(0, index).split("\n").length;
  const failing = (text: string, index: number): Rules => ({ ...rules, problem: { text, line: lineAt(index) } });

  for (const { 0: token, index } of source.matchAll(TOKENS)) {
    if (token.startsWith("#")) continue;
    if (![";", "{", "}"].includes(token)) {
      words.push(token);
      continue;
    }
    const [directive, ...values] = words;
    words = [];
    if (token === "}" && !directive && blocks.pop() !== undefined) continue;
    if (token === "}" || !directive) return failing(`unexpected "${token}"`, index);
    if (!DIRECTIVES.has(directive) && !DIRECTIVE_FAMILIES.test(directive)) {
      return failing(`unknown directive "${directive}"`, index);
    }
    if (directive === "location" && blocks.length === 0 && !values[0]?.startsWith("~")) {
      const match = values.filter((value) => value !== "^~").join(" ");
      if (rules.locations.has(match)) return failing(`duplicate location "${match}"`, index);
      rules.locations.set(match, lineAt(index));
    }
    if (directive === "try_files" && blocks.join() === "location /") rules.fallback = values.at(-1);
    if (token === "{") blocks.push([directive, ...values].join(" "));
  }
  if (words.length > 0) return failing('unexpected end of file, expecting ";" or "}"', source.length);
  return blocks.length > 0 ? failing('unexpected end of file, expecting "}"', source.length) : rules;
}
