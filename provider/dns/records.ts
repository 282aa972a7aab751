// What every vendor's DnsRecord does alike.
import { messageOf, refuse } from "../errors";
import { unescapeHtml } from "../text/html";
import { fullName, leniently, recordName } from "./names";
import { doubtfulTarget, hasPriority, hasTarget, heldValue, recordValue } from "./values";

export interface RecordFields {
  name: string;
  type: string;
  value: string;
  priority?: number | undefined;
}

type Problem = (argument: keyof RecordFields, reason: string) => void;

/** Rewrites the fields that are known into their canonical form. `zone` may be an id, and is then of no use. */
export function normaliseRecord(
  record: Partial<RecordFields>,
  zoneReference: string | undefined,
  problem: Problem,
): void {
  const zone = zoneReference?.includes(".") ? zoneReference : undefined;
  const { name, type, value } = record;
  try {
    if (name !== undefined) record.name = recordName(name, zone);
  } catch (error) {
    problem("name", messageOf(error));
  }
  if (type === undefined) return;
  if (type === "CNAME" && record.name === "@") problem("name", "cannot be the zone itself in a CNAME record");
  if (record.priority !== undefined && !hasPriority(type)) problem("priority", "is only for MX and SRV records");
  if (value === undefined) return;
  try {
    const { value: canonical, priority } = recordValue(type, value, zone);
    record.value = canonical;
    record.priority ??= priority;
    if (priority !== undefined && priority !== record.priority) problem("priority", "differs from the one in value");
  } catch (error) {
    problem("value", `of this ${type} record ${messageOf(error)}`);
  }
}

interface RecordReview {
  problem: Problem;
  warn: Problem;
  given(argument: "priority"): boolean;
  unknown(argument: keyof RecordFields | "zone"): boolean;
  leaveUnknown(argument: keyof RecordFields): void;
}

/** `normaliseRecord` for a preview, where a field stays unknown if its canonical form depends on an unknown one. */
export function reviewRecord(
  record: Partial<RecordFields> & { zone?: string },
  { problem, warn, given, unknown, leaveUnknown }: RecordReview,
): void {
  const zone = record.zone?.includes(".") ? record.zone : undefined;
  const doubtful = doubtfulTarget(record.type ?? "", record.value ?? "", zone);
  normaliseRecord(record, record.zone, problem);
  if (doubtful) {
    warn(
      "value",
      `is taken as the whole name "${doubtful}.", which ends in no top-level domain. ` +
        `For a name in the zone, write "${doubtful}.${zone ?? "<zone>"}". If it is meant, end it with a dot`,
    );
  }
  const { name = "", type = "", value = "" } = record;
  const relativeTarget = hasTarget(type) && !value.includes(".");
  if (unknown("zone") && name.includes(".")) leaveUnknown("name");
  if (unknown("type") || (unknown("zone") && relativeTarget)) leaveUnknown("value");
  const mayHoldPriority = unknown("type") || (hasPriority(type) && record.value === undefined);
  if (mayHoldPriority && !given("priority")) leaveUnknown("priority");
}

/** The record once its zone's name is known. */
export function resolveRecord<Fields extends Partial<RecordFields>>(wanted: Fields, zone: string): Fields {
  const record = { ...wanted };
  normaliseRecord(record, zone, (argument, reason) => refuse(`${argument} ${reason}.`));
  return record;
}

export interface RecordReading extends Omit<RecordFields, "priority"> {
  priority: number | null | undefined;
  fqdn: string;
  aka: { name: string[]; value: string[] };
}

/** A record as a vendor returns it, in any spelling, perhaps HTML-escaped. A malformed one is kept as it is. */
export function readRecord(raw: RecordFields, zone: string): RecordReading {
  const type = raw.type.toUpperCase();
  const name = leniently((text) => recordName(text, zone), raw.name);
  const fqdn = leniently((text) => fullName(text, zone), name);
  let priority = raw.priority;
  const canonical = (text: string): string => {
    const read = heldValue(type, text, zone);
    priority = read.priority ?? priority;
    return read.value;
  };
  // A vendor may put quotes around a text without escaping those inside it.
  const [value = "", ...spellings] = [unescapeHtml(raw.value), raw.value]
    .flatMap((text) => [text, text.replace(/^"(.*)"$/s, "$1")])
    .map((text) => leniently(canonical, text));
  if (hasTarget(type)) spellings.push(shortTarget(value, zone));
  return {
    name,
    type,
    value,
    priority: hasPriority(type) ? priority : null,
    fqdn,
    aka: { name: [fqdn], value: [...new Set(spellings)].filter((spelling) => spelling !== value) },
  };
}

function shortTarget(value: string, zone: string): string {
  return value.replace(/\S+$/, (host) => {
    const relative = leniently((text) => recordName(text, zone), host);
    return relative.includes(".") ? host : relative;
  });
}

/** A name can have only one CNAME, so an existing one conflicts whatever its value. */
export function cnameIsInTheWay(listed: RecordReading, { name, type }: RecordFields): boolean {
  return type === "CNAME" && listed.type === type && [listed.name, listed.fqdn].includes(withoutFinalDot(name));
}

/** For the `normalize` of a record's name: an absolute name means the same with or without its dot. */
export function withoutFinalDot(name: string): string {
  return name.replace(/\.$/, "");
}
