// Turns a dump into SQL that a database's own user can import, and refuses one that is unfit. Every statement stays on
// its line, so that MySQL's errors point into the user's own file.
import { refuse } from "../../../../provider/errors";
import { printable } from "../../server/output";
import { type Piece, Splitter } from "./splitter";
import { databasesWrittenBy, edited, NAME, outlineOf, renaming, unquoted, withoutDefiner } from "./statement";

const VERBS =
  /^(SET|USE|CREATE|DROP|ALTER|RENAME|TRUNCATE|INSERT|REPLACE|UPDATE|DELETE|LOCK|UNLOCK|START|BEGIN|COMMIT|ROLLBACK|SAVEPOINT|SELECT|WITH|DO|CALL|PREPARE|EXECUTE|DEALLOCATE|ANALYZE|OPTIMIZE|SHOW|IF)\b/i;
const CHOOSES = RegExp(
  `^(?:USE|(?:CREATE(?:\\s+OR\\s+REPLACE)?|DROP)\\s+(?:DATABASE|SCHEMA)(?:\\s+IF\\s+(?:NOT\\s+)?EXISTS)?)\\b\\s*(${NAME})`,
  "i",
);
const ALTERS = RegExp(
  `^(\\s*ALTER\\s+(?:DATABASE|SCHEMA)\\b\\s*)(?!(?:DEFAULT|CHARACTER|CHARSET|COLLATE)\\b)(${NAME})`,
  "i",
);
const FOR_REPLICAS =
  /^(SET\b[^]*\b(GTID_PURGED|GTID_SLAVE_POS|SQL_LOG_BIN)\b|CHANGE\s+(MASTER|REPLICATION)\b|(START|STOP)\s+(SLAVE|REPLICA)\b|FLUSH\b)/i;
const FOR_THE_SERVER =
  /^(GRANT|REVOKE|(CREATE|DROP|ALTER|RENAME)\s+(USER|ROLE)|SET\s+(@@)?(GLOBAL|PERSIST|PASSWORD))\b/i;
const SYSTEM_DATABASES = ["mysql", "sys", "information_schema", "performance_schema"];
/** The rows that follow are nearly all of a dump, and need no reading. */
const BEFORE_ROWS = /^(?:INSERT|REPLACE)\b[^'"]{0,8000}?[\s)]VALUES?\s*\(/i;
const NAMED_IN_HEADER = /^-- (?:Host: .*)?Database: `?([^`\s]+)/m;

/** What dumps start with, and what they then end with. Comments are looked for between statements. */
const BRACKETS = [
  { in: "gap", opens: /^-- (MySQL|MariaDB) dump /m, closes: /^-- Dump completed/m, lacks: '"-- Dump completed"' },
  { in: "code", opens: /^(START\s+TRANSACTION|BEGIN\s*$)/i, closes: /^COMMIT\b/i, lacks: "COMMIT" },
  {
    in: "code",
    opens: /^SET\s+@OLD_CHARACTER_SET_CLIENT\b/i,
    closes: /^SET\s+CHARACTER_SET_CLIENT\s*=.*@OLD_/i,
    lacks: "closing SET statements",
  },
];

function lineEndsIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count += 1;
  return count;
}

const shown = (text: string): string =>
  printable(Buffer.from(text, "latin1").toString()).replace(/\s+/g, " ").trim().slice(0, 64);

export class Rewriter {
  /** The name that the database has in the dump, once a statement has given it. */
  private source: string | undefined;
  /** A comment may give it too, but people edit USE and leave the comment. */
  private commented: string | undefined;
  private isInUse = false;
  private hasUnqualifiedWrites = false;
  private hasStatements = false;
  private hasTables = false;
  private isDropping = false;
  private line = 1;
  private readonly lacking = new Set<string>();
  private readonly splitter = new Splitter();

  constructor(
    private readonly file: string,
    private readonly database: string,
  ) {}

  /** The dump's own name for the database, if that is another. */
  get otherName(): string | undefined {
    const name = this.source ?? this.commented;
    return name === undefined || name === this.database ? undefined : shown(name);
  }

  push(text: string): string {
    return this.rewriteAll(this.splitter.push(text));
  }

  end(): string {
    const pieces = this.splitter.end();
    // Half a statement could be taken for anything, so it is only read to tell whether this is SQL at all.
    const rest = this.rewriteAll(pieces.slice(0, -1));
    const last = this.splitter.isOpen && this.hasStatements ? "" : this.rewriteAll(pieces.slice(-1));
    const [lacks] = this.lacking;
    const again = "Make or copy the dump again.";
    if (this.splitter.isOpen) this.unfit(`is cut short: it ends in the middle of a statement. ${again}`);
    if (lacks) this.unfit(`is cut short: it has no ${lacks} at its end. ${again}`);
    if (!this.hasStatements) this.unfit(`is empty. ${again}`);
    if (!this.hasTables) this.unfit("creates no table, and a restore replaces them all. Export the structure too.");
    return rest + last;
  }

  private unfit(reason: string): never {
    return refuse(`${this.file} ${reason}\nNothing was changed.`);
  }

  private rewriteAll(pieces: Piece[]): string {
    return pieces.map((piece) => this.rewrite(piece)).join("");
  }

  private rewrite(piece: Piece): string {
    if (piece.kind === "delimiter") return `DELIMITER ${piece.text}`;
    const lineEnds = lineEndsIn(piece.text);
    let sql: string | undefined;
    if (piece.kind === "gap") this.readComments(piece.text);
    else if (piece.isFirst) {
      sql = this.rewriteStatement(piece.text);
      this.isDropping = sql === undefined;
    } else if (!this.isDropping) sql = piece.text;
    this.line += lineEnds;
    return piece.kind === "gap" || sql === undefined ? "\n".repeat(lineEnds) : sql + piece.end;
  }

  private readComments(text: string): void {
    if (text.length < 3) return;
    this.commented ??= NAMED_IN_HEADER.exec(text)?.[1];
    this.noteBrackets("gap", text);
  }

  private noteBrackets(place: string, text: string): void {
    for (const { opens, closes, lacks } of BRACKETS.filter((bracket) => bracket.in === place)) {
      if (closes.test(text)) this.lacking.delete(lacks);
      else if (opens.test(text)) this.lacking.add(lacks);
    }
  }

  /** Gives nothing for a statement that is left out. */
  private rewriteStatement(sql: string): string | undefined {
    const outline = outlineOf(BEFORE_ROWS.exec(sql)?.[0] ?? sql);
    const code = outline.trim();
    if (code === "" || FOR_REPLICAS.test(code)) return undefined;
    if (FOR_THE_SERVER.test(code))
      this.unfit(`changes the server's users or settings, in line ${this.line}. Take that statement out.`);
    if (!VERBS.test(code))
      this.unfit(`is not a MySQL dump: line ${this.line} starts with "${shown(code.slice(0, 20))}".`);
    this.hasStatements = true;
    this.hasTables ||= /^CREATE\s+(OR\s+REPLACE\s+)?TABLE\b/i.test(code);
    this.noteBrackets("code", code);

    const chosen = CHOOSES.exec(code)?.[1];
    if (chosen !== undefined) {
      this.adopt(unquoted(chosen));
      this.isInUse = true;
      return undefined;
    }
    const [, before = "", altered] = ALTERS.exec(outline) ?? [];
    if (altered !== undefined) {
      this.noteWrite(unquoted(altered));
      return edited(sql, [{ at: before.length, length: altered.length, text: `\`${this.database}\`` }]);
    }
    for (const name of databasesWrittenBy(code)) this.noteWrite(name);
    const renames = outline.includes(".") ? renaming(outline, (name) => this.isSource(name), this.database) : [];
    return edited(sql, [...withoutDefiner(outline), ...renames]);
  }

  private isSource(name: string): boolean {
    return name === this.source || name === this.commented;
  }

  private noteWrite(name: string): void {
    if (name === "") {
      const wroteElsewhere = this.source !== undefined && !this.isInUse;
      if (wroteElsewhere) this.refuseSecond(this.source ?? "");
      this.hasUnqualifiedWrites = true;
    } else if (name !== this.database && !this.isSource(name)) {
      if (this.commented !== undefined) this.refuseSecond(name);
      this.adopt(name);
    }
  }

  /** The first database that a dump names is its own, unless it has written to a nameless one before. */
  private adopt(name: string): void {
    if (name === this.source) return;
    const followsAnother = this.hasUnqualifiedWrites && name !== (this.commented ?? this.database);
    if (this.source !== undefined || followsAnother || SYSTEM_DATABASES.includes(name)) this.refuseSecond(name);
    this.source = name;
  }

  private refuseSecond(name: string): never {
    return this.unfit(
      `would write to another database, ${shown(name)}, by line ${this.line}. Export only the one that belongs in ${this.database}.`,
    );
  }
}
