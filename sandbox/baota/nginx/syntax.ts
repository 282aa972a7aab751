/** The directives that sites commonly use. nginx knows more. */
const DIRECTIVES = new Set(
  `absolute_redirect access_log add_header alias allow auth_basic auth_basic_user_file autoindex break charset
  client_max_body_size default_type deny error_log error_page etag expires http2 http3 if include index internal
  limit_except limit_rate limit_req listen location log_format log_not_found map port_in_redirect return rewrite
  rewrite_log root sendfile server server_name server_tokens set sub_filter sub_filter_once try_files upstream
  valid_referers`.split(/\s+/),
);
const DIRECTIVE_FAMILIES = /^(fastcgi_|proxy_|gzip|ssl_|quic_)/;
/** Their blocks hold entries, and not directives. */
const TABLES = ["map", "upstream"];
const VALUE_COUNTS: Record<string, number> = {
  root: 1,
  include: 1,
  ssl_certificate: 1,
  ssl_certificate_key: 1,
  default_type: 1,
  proxy_pass: 1,
  proxy_set_header: 2,
};
const TOKENS = /#.*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[;{}]|(?:\$\{\w+\}|\\.|[^\s;{}])+/g;

export interface Directive {
  name: string;
  values: string[];
  /** File and line. */
  at: string;
  block: Directive[];
}

/** What `nginx -t` objects to. */
export class ConfigError extends Error {}

export function reject(problem: string, at: string): never {
  throw new ConfigError(`${problem} in ${at}`);
}

export function named(directives: Directive[], name: string): Directive[] {
  return directives.filter((directive) => directive.name === name);
}

export function parseConfig(source: string, path: string): Directive[] {
  const top: Directive[] = [];
  const open: Directive[] = [];
  let words: string[] = [];
  const place = (index: number): string => `${path}:${source.slice(0, index).split("\n").length}`;

  for (const { 0: token, index } of source.matchAll(TOKENS)) {
    if (token.startsWith("#")) continue;
    if (![";", "{", "}"].includes(token)) {
      words.push(unquoted(token));
      continue;
    }
    const [name, ...values] = words;
    words = [];
    if (token === "}" && name === undefined && open.pop()) continue;
    if (token === "}" || name === undefined) reject(`unexpected "${token}"`, place(index));
    const directive = { name, values, at: place(index), block: [] };
    const parent = open.at(-1);
    if (!TABLES.includes(parent?.name ?? "")) check(directive);
    (parent?.block ?? top).push(directive);
    if (token === "{") open.push(directive);
  }
  if (words.length > 0) reject('unexpected end of file, expecting ";" or "}"', place(source.length));
  if (open.length > 0) reject('unexpected end of file, expecting "}"', place(source.length));
  return top;
}

function unquoted(token: string): string {
  const escapes: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
  return token.replace(/^(["'])(.*)\1$/s, "$2").replace(/\\(["'\\nrt])/g, (_, sign: string) => escapes[sign] ?? sign);
}

function check({ name, values, at }: Directive): void {
  if (!DIRECTIVES.has(name) && !DIRECTIVE_FAMILIES.test(name)) reject(`unknown directive "${name}"`, at);
  if (values.length !== (VALUE_COUNTS[name] ?? values.length))
    reject(`invalid number of arguments in "${name}" directive`, at);
}

export function forbid(directives: Directive[], names: string[]): void {
  const stray = directives.find(({ name }) => names.includes(name));
  if (stray) reject(`"${stray.name}" directive is not allowed here`, stray.at);
}
