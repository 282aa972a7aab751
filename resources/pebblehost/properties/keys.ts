// How Minecraft's Java edition reads the keys that it knows, and which values the panel's node damages.
import { suggest } from "../../../provider/text/suggest";

const words = (list: string): string[] => list.trim().split(/\s+/);

const BOOLEANS = words(`accepts-transfers allow-flight allow-nether broadcast-console-to-ops broadcast-rcon-to-ops
  enable-code-of-conduct enable-command-block enable-jmx-monitoring enable-query enable-rcon enable-status
  enforce-secure-profile enforce-whitelist force-gamemode generate-structures hardcore hide-online-players log-ips
  management-server-enabled management-server-tls-enabled online-mode prevent-proxy-connections pvp require-resource-pack
  snooper-enabled spawn-animals spawn-monsters spawn-npcs sync-chunk-writes use-native-transport white-list`);
const WHOLE_NUMBERS = words(`function-permission-level management-server-port max-chained-neighbor-updates max-players
  network-compression-threshold op-permission-level pause-when-empty-seconds player-idle-timeout rate-limit rcon.port
  simulation-distance spawn-protection status-heartbeat-interval text-filtering-version view-distance`);
const TEXTS =
  words(`bug-report-link generator-settings initial-disabled-packs initial-enabled-packs level-name level-seed
  level-type motd rcon.password region-file-compression resource-pack resource-pack-id resource-pack-prompt
  resource-pack-sha1 text-filtering-config`);

const RANGES = new Map<string, [least: number, most: number]>([
  ...WHOLE_NUMBERS.map((key): [string, [number, number]] => [key, [-(2 ** 31), 2 ** 31 - 1]]),
  ["max-tick-time", [-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER]],
  ["max-world-size", [1, 29_999_984]],
  ["entity-broadcast-range-percentage", [10, 1000]],
]);
/** A choice can also be written as its index, which is the only form that versions before 1.14 read. */
const CHOICES = new Map([
  ["difficulty", words("peaceful easy normal hard")],
  ["gamemode", words("survival creative adventure spectator")],
]);
const KNOWN = [...BOOLEANS, ...RANGES.keys(), ...CHOICES.keys(), ...TEXTS];

const FORCED = "is set by the panel at each start, from the server's primary port";
const UNMANAGEABLE = new Map([
  ...words("server-ip server-port query.port").map((key): [string, string] => [key, FORCED]),
  ["announce-player-achievements", "is removed by the game at each start"],
  ["resource-pack-hash", "is removed by the game at each start. Use resource-pack-sha1"],
]);

const DAMAGED: [RegExp, string][] = [
  [/[\u{10000}-\u{10FFFF}]/u, "holds an emoji or another character above U+FFFF"],
  [/"$/, "ends with a double quote"],
  [/\$\{/, "holds ${"],
  [/^ /, "starts with a space"],
  [/(?![\t\n])\p{Cc}/u, "holds a control character"],
];

export const isSecretKey = (key: string): boolean =>
  /password|secret|token/i.test(key) || key === "text-filtering-config";

export function keyFault(key: string): string | undefined {
  if (!/^[A-Za-z0-9][\w.-]*$/.test(key))
    return "must be a key of letters, digits, dots and hyphens, such as max-players";
  return UNMANAGEABLE.get(key);
}

/** For a key that the game does not know, and that is close to one that it does. */
export function misspelling(key: string): string | undefined {
  const guess = KNOWN.includes(key) ? "" : suggest(key, KNOWN);
  return guess.startsWith("Did you mean") ? `has "${key}", which Minecraft itself ignores. ${guess}` : undefined;
}

/** The text to write. Throws, with the reason, on a value that could never read back the same after a start. */
export function canonicalValue(key: string, text: string): string {
  const word = text.trim().toLowerCase();
  const [range, choices] = [RANGES.get(key), CHOICES.get(key)];
  if (BOOLEANS.includes(key)) {
    if (word === "true" || word === "false") return word;
    throw new Error("must be true or false");
  }
  if (range) {
    if (/^[+-]?\d+$/.test(word) && Number(word) >= range[0] && Number(word) <= range[1]) return String(Number(word));
    throw new Error(`must be a whole number${range[0] > 0 ? ` from ${range.join(" to ")}` : ""}`);
  }
  if (choices) {
    if (choices.includes(word) || /^[0-3]$/.test(word)) return word;
    throw new Error(`must be one of ${choices.join(", ")}, or 0 to 3`);
  }
  const [, damage] = DAMAGED.find(([pattern]) => pattern.test(text)) ?? [];
  if (damage) throw new Error(`${damage}, which the panel's node damages when it rewrites the file at each start`);
  return text;
}

function jsonMeaning(text: string): unknown {
  try {
    return JSON.parse(text || "{}");
  } catch {
    return text;
  }
}

/** Two values of a key are equal if this makes them so. */
export function meaningOf(key: string, text: string): unknown {
  if (BOOLEANS.includes(key)) return text.toLowerCase() === "true";
  if (RANGES.has(key) && /^[+-]?\d+$/.test(text)) return Number(text);
  if (key === "level-type") return text.toLowerCase();
  if (key === "generator-settings") return jsonMeaning(text);
  return (/^\d$/.test(text) && CHOICES.get(key)?.[Number(text)]) || text;
}
