import type { Account, FileEntry, GameServer, Variable } from "./state";

export const SERVER_IP = "198.51.100.20";

const VARIABLES: [key: string, name: string, defaultValue: string, rules: string, extra?: Partial<Variable>][] = [
  ["SERVER_JARFILE", "Server Jar File", "server.jar", "required|string|max:64|regex:/^[\\w.-]+\\.jar$/"],
  ["MINECRAFT_VERSION", "Minecraft Version", "latest", "required|string|max:20"],
  ["BUILD_NUMBER", "Build Number", "latest", "required|string|max:20"],
  ["MAX_PLAYERS", "Player Slots", "20", "required|integer|min:1|max:1000"],
  ["JAVA_ARGS", "Extra Java Arguments", "", "nullable|string|max:191"],
  ["SERVER_MEMORY", "Memory", "4096", "required|integer", { editable: false }],
  ["DL_PATH", "Download Path", "", "nullable|string", { hidden: true }],
];

export function newServer(
  id: string,
  internalId: number,
  owner: Account,
  allocationId: number,
  now: number,
): GameServer {
  const entry = (text?: string): FileEntry =>
    text === undefined
      ? { mode: "755", modifiedAt: now }
      : { content: Buffer.from(text), mode: "644", modifiedAt: now };
  return {
    id,
    uuid: `${id}-5e6f-4a7b-8c9d-0e1f2a3b4c5d`,
    internalId,
    ownerId: owner.id,
    name: "Survival",
    description: "",
    subdomain: null,
    timezone: "Etc/GMT",
    running: true,
    game: { start: "ready", version: "java25" },
    process: { startedAt: now - 3_600_000, busyUntil: 0, turn: 0 },
    starts: 0,
    diskMb: 0,
    uploadLimitMb: 100,
    limits: { databases: 10, allocations: 10 },
    backups: new Map(),
    schedules: new Map(),
    databases: new Map(),
    subusers: new Map(),
    variables: new Map(
      VARIABLES.map(([key, name, defaultValue, rules, extra]) => [
        key,
        { name, defaultValue, rules, value: null, editable: true, ...extra },
      ]),
    ),
    allocations: new Map([[allocationId, { id: allocationId, port: 25565, notes: null, isDefault: true }]]),
    firewall: new Map(),
    files: new Map([
      ["/", entry()],
      ["/plugins", entry()],
      ["/eula.txt", entry("eula=true\n")],
      ["/server.properties", entry("motd=A Minecraft Server\nmax-players=20\n")],
    ]),
    fileChanges: [],
    whitelistEnabled: false,
    whitelist: new Map(),
    operators: new Map(),
    bans: new Map(),
    runs: [],
    received: [],
    dropped: [],
  };
}
