// Splits SQL where the mysql client would. Each character of the text is one byte, so that binary values pass unchanged.

export type Piece =
  /** Spaces and comments between statements. */
  | { kind: "gap"; text: string }
  | { kind: "delimiter"; text: string }
  /** A long statement comes in parts. Only the last has the `end`, which is its delimiter. */
  | { kind: "statement"; text: string; isFirst: boolean; end: string };

/** The longest opening that has to be seen whole, which is a DELIMITER line. */
const LOOKAHEAD = 64;
const PART_LENGTH = 1024 * 1024;

/** In GBK and Big5, the second byte of a character may look like a backslash or a backtick. */
const PAIR = "[\\x81-\\xfe][\\x40-\\xfe]";
const SETS_NAMES = /^(?:\/\*!\d* *)?SET\s+NAMES\s+['"]?(\w+)/i;
const DELIMITER_LINE = /delimiter[ \t]+([!-~]{1,16})[ \t]*(?=[\r\n])/iy;
const SPACES = /[ \t\r\n\f\v]+/y;
/** A comment that starts with `!` is code, but for the line that only MariaDB's own client understands. */
const COMMENT = /#|--(?=[ \t\r\n])|\/\*(?!M?!)|\/\*(?=M?!999999\\-)/y;

const escaped = (text: string): string => text.replace(/\W/g, "\\$&");

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

export class Splitter {
  private delimiter = ";";
  private hasPairs = false;
  private patterns = new Map<string, RegExp>();
  /** What closes the string, name or comment that is open. */
  private closer = "";
  private place: "gap" | "first part" | "later part" = "gap";
  /** The part of the current piece that has been scanned, and the text that has not. */
  private held = "";
  private unread = "";

  /** Whether the text so far ends inside a statement or a comment. */
  get isOpen(): boolean {
    return this.place !== "gap" || this.closer !== "";
  }

  push(text: string): Piece[] {
    return this.scan(this.unread + text, LOOKAHEAD);
  }

  end(): Piece[] {
    const pieces = this.scan(`${this.unread}\n`, 0);
    return [...pieces, this.take("")];
  }

  private scan(text: string, lookahead: number): Piece[] {
    const pieces: Piece[] = [];
    const limit = text.length - lookahead;
    let [from, at] = [0, 0];
    const cut = (end = ""): void => {
      this.held += text.slice(from, at);
      pieces.push(this.take(end));
      from = at += end.length;
    };
    while (at < limit) {
      if (this.closer || this.place !== "gap") {
        const found = matchAt(this.pattern(), text, at);
        at = Math.min(found?.index ?? limit, limit);
        if (!found || at === limit) break;
        if (this.closer || found[0] !== this.delimiter) at += this.pass(found[0]);
        else cut(this.delimiter);
        continue;
      }
      const [skipped] = matchAt(SPACES, text, at) ?? matchAt(COMMENT, text, at) ?? [];
      if (skipped) {
        at += this.pass(skipped);
        continue;
      }
      cut();
      const [line, delimiter] = matchAt(DELIMITER_LINE, text, at) ?? [];
      if (line && delimiter) {
        this.delimiter = delimiter;
        this.patterns.clear();
        pieces.push({ kind: "delimiter", text: delimiter });
        from = at += line.length;
      } else this.place = "first part";
    }
    this.held += text.slice(from, at);
    this.unread = text.slice(at);
    if (this.held.length > PART_LENGTH) pieces.push(this.take(""));
    return pieces;
  }

  /** Notes what a token opens or closes, and gives its length. */
  private pass(token: string): number {
    if (this.closer) this.closer = token === this.closer ? "" : this.closer;
    else if (token === "'" || token === '"' || token === "`") this.closer = token;
    else if (token === "#" || token === "--") this.closer = "\n";
    else if (token === "/*") this.closer = "*/";
    return token.length;
  }

  /** Finds the next token that matters where we are. */
  private pattern(): RegExp {
    const { closer } = this;
    const known = this.patterns.get(closer);
    if (known) return known;
    const tokens = closer ? [escaped(closer)] : [escaped(this.delimiter), "['\"`]", COMMENT.source];
    if (closer === "'" || closer === '"') tokens.push("\\\\[^]");
    if (this.hasPairs) tokens.push(PAIR);
    const pattern = new RegExp(tokens.join("|"), "g");
    this.patterns.set(closer, pattern);
    return pattern;
  }

  private take(end: string): Piece {
    const { held: text, place } = this;
    this.held = "";
    if (place === "gap") return { kind: "gap", text };
    this.place = end ? "gap" : "later part";
    const charset = place === "first part" ? SETS_NAMES.exec(text)?.[1] : undefined;
    if (charset) {
      this.hasPairs = /^(gbk|gb18030|big5)$/i.test(charset);
      this.patterns.clear();
    }
    return { kind: "statement", text, isFirst: place === "first part", end };
  }
}
