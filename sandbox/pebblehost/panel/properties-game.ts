// What Minecraft makes of server.properties when it starts, and how it writes the file back.
import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { isObject, parseJson, randomText } from "../../core/text";
import { hex, parseProperties } from "./properties-format";
import type { GameVersion } from "./state";

/** Gives the value that the game keeps, from the one in the file if there is one. */
type Setting = (text: string | undefined) => string;

const words =
  (fallback: string): Setting =>
  (text) =>
    text ?? fallback;
const flag =
  (fallback: boolean): Setting =>
  (text) =>
    String(text === undefined ? fallback : text.toLowerCase() === "true");
const integer =
  (fallback: number, min = -Infinity, max = Infinity): Setting =>
  (text = "") => {
    const parses = /^[+-]?\d+$/.test(text) && Number(text) === (Number(text) | 0);
    return String(Math.min(max, Math.max(min, parses ? Number(text) : fallback)));
  };
const choice =
  (fallback: string, names: string[]): Setting =>
  (text = "") =>
    (/^\d+$/.test(text) ? names[Number(text)] : names.find((name) => name === text)) ?? fallback;

function each<Value>(kind: (fallback: Value) => Setting, defaults: Record<string, Value>): Record<string, Setting> {
  return Object.fromEntries(Object.entries(defaults).map(([key, fallback]) => [key, kind(fallback)]));
}

const SETTINGS: Record<string, Setting> = {
  ...each(flag, {
    "allow-flight": false,
    "allow-nether": true,
    "enable-command-block": false,
    "enable-query": false,
    "enable-rcon": false,
    "enforce-whitelist": false,
    "force-gamemode": false,
    "generate-structures": true,
    hardcore: false,
    "online-mode": true,
    pvp: true,
    "require-resource-pack": false,
    "spawn-monsters": true,
    "white-list": false,
  }),
  ...each<number>(integer, {
    "max-players": 20,
    "max-tick-time": 60_000,
    "network-compression-threshold": 256,
    "op-permission-level": 4,
    "player-idle-timeout": 0,
    "query.port": 25_565,
    "rcon.port": 25_575,
    "server-port": 25_565,
    "simulation-distance": 10,
    "spawn-protection": 16,
    "view-distance": 10,
  }),
  ...each(words, {
    "level-name": "world",
    "level-seed": "",
    motd: "A Minecraft Server",
    "rcon.password": "",
    "resource-pack": "",
    "resource-pack-sha1": "",
    "server-ip": "",
  }),
  difficulty: choice("easy", ["peaceful", "easy", "normal", "hard"]),
  gamemode: choice("survival", ["survival", "creative", "adventure", "spectator"]),
  "max-world-size": integer(29_999_984, 1, 29_999_984),
  "entity-broadcast-range-percentage": integer(100, 10, 1000),
  "level-type": (text = "minecraft:normal") => text.toLowerCase(),
  "generator-settings": (text = "") => {
    const parsed = parseJson(text);
    return JSON.stringify(isObject(parsed) ? parsed : {});
  },
};
const RETIRED = ["announce-player-achievements", "resource-pack-hash"];

/** `undefined` if the game cannot read the file, and so crashes. */
export function loadAsGame(file: Buffer, version: GameVersion): Map<string, string> | undefined {
  const values = parseProperties(file.toString(version !== "latin1" && isUtf8(file) ? "utf8" : "latin1"));
  if (!values) return undefined;
  for (const key of RETIRED) values.delete(key);
  for (const [key, setting] of Object.entries(SETTINGS)) values.set(key, setting(values.get(key)));
  if (version === "java25" && !values.has("management-server-secret")) {
    values.set("management-server-secret", randomText(40));
  }
  return values;
}

const SHORT_ESCAPES: Record<string, string> = { "\t": "t", "\n": "n", "\r": "r", "\f": "f" };

function javaEscaped(text: string, spaces: RegExp, version: GameVersion): string {
  const escaped = text
    .replace(/[\\:=#!\t\n\r\f]/g, (character) => `\\${SHORT_ESCAPES[character] ?? character}`)
    .replace(spaces, "\\ ");
  if (version !== "latin1") return escaped;
  return escaped.replace(/[^ -~]/g, (unit) => `\\u${hex(unit.charCodeAt(0), 4).toUpperCase()}`);
}

export function storeAsGame(values: Map<string, string>, version: GameVersion, at: number): Buffer {
  // Older Java writes in the order of a hash table.
  const rank = (key: string): string => (version === "java25" ? key : createHash("md5").update(key).digest("hex"));
  const lines = [...values]
    .sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1))
    .map(([key, value]) => `${javaEscaped(key, / /g, version)}=${javaEscaped(value, /^ /, version)}\n`);
  const [weekday, day, month, year, time] = new Date(at).toUTCString().split(/,? /);
  return Buffer.from(
    `#Minecraft server properties\n#${weekday} ${month} ${day} ${time} UTC ${year}\n${lines.join("")}`,
  );
}
