// A simulator's state as JSON, and back. It holds maps, sets, buffers, and objects that several places share.

export function encode(value, path = "", seen = new Map<object, string>()) {
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
  if (typeof value !== "object" || value === null) return value;
  if (Buffer.isBuffer(value)) return { $buffer: value.toString("base64") };
  if (seen.has(value)) return { $same: seen.get(value) };
  seen.set(value, path);
  const member = ([key, item]) => [key, encode(item, `${path}/${key}`, seen)];
  if (value instanceof Map) return { $map: [...value].map(member) };
  if (value instanceof Set) return { $set: [...value] };
  if (Array.isArray(value)) return value.map((item, index) => member([index, item])[1]);
  return Object.fromEntries(Object.entries(value).map(member));
}

function emptyLike(stored) {
  if (stored.$map) return new Map();
  if (stored.$set) return new Set();
  return Array.isArray(stored) ? [] : {};
}

/** Fills `target` in place, so that the simulator's own references hold, and members that it has gained keep their defaults. */
export function decodeInto(target, stored, path = "", seen = new Map<string, object>()) {
  if (typeof stored !== "object" || stored === null) return stored;
  if (stored.$number) return Number(stored.$number);
  if ("$buffer" in stored) return Buffer.from(stored.$buffer, "base64");
  if ("$same" in stored) return seen.get(stored.$same);
  const filled = target ?? emptyLike(stored);
  seen.set(path, filled);
  const member = (key, before, item) => decodeInto(before, item, `${path}/${key}`, seen);
  if (stored.$map) {
    const entries = stored.$map.map(([key, item]) => [key, member(key, filled.get(key), item)]);
    filled.clear();
    for (const [key, item] of entries) filled.set(key, item);
  } else if (stored.$set) {
    filled.clear();
    for (const item of stored.$set) filled.add(item);
  } else {
    if (Array.isArray(stored)) filled.length = stored.length;
    for (const [key, item] of Object.entries(stored)) filled[key] = member(key, filled[key], item);
  }
  return filled;
}
