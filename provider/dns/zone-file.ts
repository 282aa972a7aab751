import { readFileSync, statSync } from "node:fs";
import { messageOf, refuse } from "../errors";
import { digest } from "../text/digest";
import { savedText } from "../text/encodings";
import { entriesIn, type Entry, SyntaxFault, type Word } from "./master-text";
import { domainName, recordName } from "./names";
import { absoluteName, secondsOf, valueOf, ZONE_TYPES, type ZoneType } from "./zone-entries";

/** One record of a zone file. All but `key` are arguments of a `DnsRecord`. */
export interface ZoneFileRecord {
  /** A name for the resource, made of the record's full name, type and value. Moving or adding lines does not change it. */
  key: string;
  /** Relative to the zone. `@` is the zone itself. */
  name: string;
  type: ZoneType;
  value: string;
  /** In seconds. It is absent if the file gives none. */
  ttl?: number;
  /** For MX and SRV. */
  priority?: number;
}

export interface ZoneFileOptions {
  /** The zone's name, such as `example.com`. */
  origin: string;
}

const MOST_BYTES = 5_000_000;
const MOST_PROBLEMS = 10;
const CLASS = /^(IN|CH|HS|CS|AWS|CLASS\d+)$/i;

/** Goes through a file's entries in order, since each can change how the next is read. */
class Reader {
  readonly records = new Map<string, ZoneFileRecord>();
  private origin: string;
  private owner: string | undefined;
  private defaultTtl: number | undefined;
  private lastTtl: number | undefined;

  constructor(private readonly zone: string) {
    this.origin = zone;
  }

  read({ indented, words }: Entry): void {
    const [first, ...rest] = words;
    if (first && !first.quoted && first.text.startsWith("$")) return this.obey(first.text.toUpperCase(), rest);
    if (!indented) this.owner = absoluteName(first?.text ?? "", this.origin);
    const ahead = indented ? [...words] : rest;
    let ttl: number | undefined;
    for (
      let text;
      (text = ahead[0]?.text ?? "") && (CLASS.test(text) || (ttl === undefined && /^\d/.test(text)));
      ahead.shift()
    ) {
      if (!CLASS.test(text)) ttl = this.lastTtl = secondsOf(text);
      else if (/^AWS$/i.test(text))
        throw new Error("is a Route 53 alias, which only Route 53 can serve. Write a CNAME or an ALIAS");
      else if (!/^(IN|CLASS1)$/i.test(text)) throw new Error(`has the class ${text}, and only IN can be served`);
    }
    const type = (ahead.shift()?.text ?? "").toUpperCase().replace(/^TYPE257$/, "CAA");
    ttl ??= this.defaultTtl ?? this.lastTtl;
    // As in BIND, a file with no TTL at all takes the SOA's last field.
    if (type === "SOA") return void (ttl ?? (this.defaultTtl = secondsOf(ahead[6]?.text ?? "")));
    this.add(type, ahead, ttl);
  }

  private obey(directive: string, [argument, ...more]: Word[]): void {
    if (directive === "$INCLUDE") throw new Error("has $INCLUDE. Paste that file in its place");
    if (directive === "$GENERATE")
      throw new Error("has $GENERATE. Write its records out, or make them in a loop of your program");
    if (!["$ORIGIN", "$TTL"].includes(directive)) throw new Error(`has the unknown directive ${directive}`);
    if (!argument || more.length > 0) throw new Error(`must have one word after ${directive}`);
    if (directive === "$TTL") this.defaultTtl = secondsOf(argument.text);
    // Some exports leave out the zone's final dot here.
    else this.origin = argument.text.toLowerCase() === this.zone ? this.zone : absoluteName(argument.text, this.origin);
  }

  private add(spelt: string, data: Word[], ttl: number | undefined): void {
    const { owner, zone } = this;
    if (owner === undefined) throw new Error("begins with a space, but there is no name before it to repeat");
    if (owner !== zone && !owner.endsWith(`.${zone}`))
      throw new Error(`is for ${owner || "."}, which is outside the zone ${zone}`);
    const type = ZONE_TYPES.find((known) => known === spelt);
    if (!type)
      throw new Error(
        `has the type ${JSON.stringify(spelt)}, and a DnsRecord can be ${ZONE_TYPES.join(", ")}. Take the line out`,
      );
    if (owner === zone && type === "NS") return;
    if (owner === zone && type === "CNAME")
      throw new Error("is a CNAME for the zone itself. Write A records, or at LunaNode an ALIAS");
    if (ttl === 0) throw new Error("has a TTL of 0, and a DnsRecord needs at least 1");

    const { value, priority } = valueOf(type, data, this.origin);
    const readable = value
      .slice(0, 40)
      .replace(/[^\w.=]+/g, "-")
      .replace(/[-.]+$/, "");
    const key = `${owner}-${type}-${readable}-${digest([owner, type, value], 8)}`;
    const twin = this.records.get(key);
    if (twin && twin.priority !== priority)
      throw new Error(`repeats an earlier ${type} record with another priority. Keep one`);
    // A line that repeats another is the same record.
    const optional = { ...(ttl !== undefined && { ttl }), ...(priority !== undefined && { priority }) };
    if (!twin) this.records.set(key, { key, name: recordName(`${owner}.`, zone), type, value, ...optional });
  }
}

function textIn(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false }) ?? refuse(`The zone file ${path} does not exist.`);
  if (!stats.isFile()) refuse(`The zone file ${path} is not a file.`);
  if (stats.size > MOST_BYTES) refuse(`The zone file ${path} is larger than the limit of ${MOST_BYTES / 1e6} MB.`);
  return savedText(readFileSync(path));
}

/**
 * Reads a zone file (RFC 1035) of up to 5 MB, as BIND, Cloudflare, Route 53 and cPanel export it. The SOA and the zone's
 * own NS records are left out. Whatever else no `DnsRecord` can hold is an error that names its line.
 */
export function readZoneFile(path: string, options: ZoneFileOptions): ZoneFileRecord[] {
  let zone: string;
  try {
    zone = domainName(options?.origin ?? "");
  } catch {
    refuse('readZoneFile needs the name of the zone, as in readZoneFile(path, { origin: "example.com" }).');
  }
  const reader = new Reader(zone);
  const problems: string[] = [];
  let entries = 0;
  try {
    for (const entry of entriesIn(textIn(path))) {
      entries += 1;
      try {
        reader.read(entry);
      } catch (error) {
        problems.push(`line ${entry.line} ${messageOf(error).slice(0, 300)}.`);
      }
      if (problems.length === MOST_PROBLEMS) break;
    }
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    problems.push(`line ${error.line} ${error.message}.`);
  }
  if (problems.length > 0) refuse(`The zone file ${path} cannot be read:\n  ${problems.join("\n  ")}`);
  // A failed export must not read as a zone whose records are all to be deleted.
  if (entries === 0) refuse(`The zone file ${path} is empty.`);
  return [...reader.records.values()];
}
