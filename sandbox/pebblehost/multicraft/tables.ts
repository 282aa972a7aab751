import { where } from "../../core/records";
import { refuse } from "../../core/refusal";
import { parseJson } from "../../core/text";
import { argument, type Call, DetailedRefusal, isStock, listing, type Methods, ownedServer, serverOf } from "./call";

export type Row = { id: number; server_id: number; name: string } & Record<string, string | number>;

interface Column {
  label: string;
  integer?: boolean;
  required?: boolean;
  maxLength?: number;
}

/** Schedules, commands and players behave alike, but for what is here. */
export interface Table {
  key: "schedules" | "commands" | "players";
  /** As in method names, such as `Schedule`. */
  kind: string;
  /** As in the error for a duplicate name. */
  noun: string;
  columns: Record<string, Column>;
}

function rowsOf({ panel }: Call, table: Table): Map<number, Row> {
  return panel.state[table.key];
}

function checkAccess({ panel }: Call, table: Table, serverId: number): void {
  if (table.key === "schedules" && panel.state.servers.get(serverId)?.schedulesOff) refuse("Schedule access denied.");
}

/** What a strict database says to a value that its column cannot hold, if anything. */
function sqlError(table: Table, field: string, text: string): string | undefined {
  if (table.columns[field]?.integer) {
    if (Number(text) === (Number(text) | 0)) return undefined;
    return `SQLSTATE[22003]: Numeric value out of range: 1264 Out of range value for column '${field}' at row 1`;
  }
  const start = text.search(/[\u{10000}-\u{10ffff}]/u);
  if (start < 0) return undefined;
  const rest = Buffer.from(text.slice(start));
  const shown = rest
    .toString("latin1", 0, 6)
    .replace(/[^ -~]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const column = ["mcd", table.kind.toLowerCase(), field].map((name) => `\`${name}\``).join(".");
  const problem = `Incorrect string value: '${shown}${rest.length > 6 ? "..." : ""}' for column ${column} at row 1`;
  return `SQLSTATE[22007]: Invalid datetime format: 1366 ${problem}`;
}

export function rowOf(call: Call, table: Table, name = "id"): Row {
  const row = rowsOf(call, table).get(Number(argument(call, name))) ?? refuse(`${table.kind} not found`);
  if (!ownedServer(call, row.server_id)) refuse(`${table.key === "schedules" ? "Server" : table.kind} not found`);
  checkAccess(call, table, row.server_id);
  return row;
}

function complaint({ label, integer, required, maxLength = Infinity }: Column, text: string): string | undefined {
  if (text.trim() === "") return required ? `${label} cannot be blank.` : undefined;
  if (integer && !/^\s*[+-]?\d+\s*$/.test(text)) return `${label} must be an integer.`;
  return [...text].length > maxLength ? `${label} is too long (maximum is ${maxLength} characters).` : undefined;
}

/** Writes all of the values or none. A row without an id is new. */
export function save(
  call: Call,
  table: Table,
  row: { server_id: number; id?: number },
  values: Record<string, string | number>,
): Row {
  checkAccess(call, table, row.server_id);
  const draft: Record<string, string | number> = { ...row, ...values };
  const problems: Record<string, string[]> = {};
  for (const [field, column] of Object.entries(table.columns)) {
    const text = String(draft[field] ?? "");
    const problem = complaint(column, text);
    if (problem) problems[field] = [problem];
    // The columns are signed 32-bit integers, which the database clamps.
    draft[field] = column.integer ? Math.max(-(2 ** 31), Math.min(Number(text), 2 ** 31 - 1)) : text;
  }
  if (table.key === "players") draft.name = String(draft.name).trim();
  const rows = rowsOf(call, table);
  const isTwin = (other: Row): boolean =>
    other.id !== row.id &&
    other.server_id === row.server_id &&
    other.name.toLowerCase() === String(draft.name).toLowerCase();
  if (where(rows, isTwin).length > 0) problems.name ??= [`This name is already in use by another ${table.noun}.`];
  if (Object.keys(problems).length > 0) throw new DetailedRefusal([problems]);
  if (isStock(call) || call.panel.dialect.sqlMode === "strict") {
    const error = Object.entries(values)
      .map(([field, value]) => sqlError(table, field, String(value)))
      .find(Boolean);
    if (error) refuse(`CDbCommand failed to execute the SQL statement: ${error}`);
  }
  const id = row.id ?? call.panel.nextId[table.key]();
  const saved = Object.assign(rows.get(id) ?? {}, { id }, draft) as Row;
  rows.set(id, saved);
  return saved;
}

/** `field` and `value` each hold JSON text. Lists of unequal length are cut to the shorter. */
export function fieldPairs(call: Call): [field: string, value: string][] {
  const [fields = [], values = []] = ["field", "value"].map((name) => {
    const text = argument(call, name);
    return [parseJson(text) ?? text]
      .flat()
      .map((item) => (typeof item === "boolean" ? String(item ? 1 : "") : String(item ?? "")));
  });
  return fields.slice(0, values.length).map((field, index) => [field, values[index] ?? ""]);
}

function satisfies(actual: string | number, condition: string): boolean {
  const [, operator = "", wanted = ""] = /^\s*(<>|<=|>=|<|>|=)?(.*)$/s.exec(condition) ?? [];
  if (wanted === "") return true;
  const [left, right] =
    typeof actual === "number" ? [actual, Number(wanted)] : [actual.toLowerCase(), wanted.toLowerCase()];
  if (operator === "") return typeof left === "number" ? left === right : left.includes(String(right));
  if (left === right) return operator.includes("=");
  return operator.includes(left < right ? "<" : ">");
}

function checkedPairs(call: Call, table: Table, alsoAllowed: string[]): [string, string][] {
  const pairs = fieldPairs(call);
  const unknown = pairs.find(([field]) => !Object.hasOwn(table.columns, field) && !alsoAllowed.includes(field));
  return unknown ? refuse(`${table.kind} does not have an attribute "${unknown[0]}"`) : pairs;
}

/** All methods of a table but its `create`. */
export function tableMethods(table: Table): Methods {
  const { kind } = table;
  const search = (call: Call, conditions: [string, string][]): object => {
    const { id } = serverOf(call);
    checkAccess(call, table, id);
    const matches = (row: Row): boolean =>
      conditions.every(([field, condition]) => satisfies(row[field] ?? "", condition));
    return {
      [`${kind}s`]: listing(
        call,
        where(rowsOf(call, table), (row) => row.server_id === id && matches(row)),
      ),
    };
  };
  return {
    [`list${kind}s`]: (call) => search(call, []),
    [`find${kind}s`]: (call) => search(call, checkedPairs(call, table, ["id", "server_id"])),
    [`get${kind}`]: (call) => ({ [kind]: rowOf(call, table) }),
    [`update${kind}`]: (call) => {
      save(call, table, rowOf(call, table), Object.fromEntries(checkedPairs(call, table, [])));
    },
    [`delete${kind}`]: (call) => {
      rowsOf(call, table).delete(rowOf(call, table).id);
    },
  };
}
