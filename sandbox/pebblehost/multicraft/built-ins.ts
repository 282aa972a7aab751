import { insert } from "../../core/records";
import type { Panel } from "./call";

const BUILT_INS: [word: string, level: number, english: string, german: string][] = [
  ["", 10, "Message of the Day", "Nachricht des Tages"],
  ["give", 30, "Give Item", "Gib Gegenstand"],
  ["tp", 30, "Teleport To", "Teleportieren zu"],
  ["summon", 30, "Summon Player", "Spieler herbeirufen"],
  ["asay", 30, "Admin Say", "Admin Say"],
  ["save", 30, "Save World", "Welt speichern"],
  ["time", 10, "Time", "Zeit"],
  ["date", 10, "Date", "Datum"],
  ["list", 10, "Player List", "Spielerliste"],
  ["saylist", 30, "Say Player List", "Spieler Liste Anzeigen"],
  ["backup", 40, "Create Backup", "Sicherung erstellen"],
  ["restart", 40, "Restart", "Neustarten"],
  ["restart_empty", 40, "Restart if Empty", "Neustarten wenn leer"],
  ["stop", 40, "Stop", "Anhalten"],
  ["stop_empty", 40, "Stop if Empty", "Anhalten wenn leer"],
  ["start", 40, "Start", "Starten"],
  ["tp_other", 40, "Teleport Other", "Andere Teleportieren"],
];

/** Every server gets its own rows, named in the language that the panel has at the time. */
export function addBuiltInCommands({ state, dialect, nextId }: Panel, serverId: number): void {
  for (const [word, level, english, german] of BUILT_INS) {
    insert(state.commands, {
      id: nextId.commands(),
      server_id: serverId,
      name: dialect.language === "german" ? german : english,
      level,
      prereq: 0,
      chat: word === "backup" ? "" : word,
      response: "",
      run: word && `builtin:${word}`,
      hidden: 0,
    });
  }
}
