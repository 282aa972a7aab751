/** The commands that every server starts with, by what they run. They are ordinary records, with no fixed ids. */
export const BUILT_IN_NAMES = new Map(
  Object.entries({
    time: "Time",
    date: "Date",
    list: "Player List",
    give: "Give Item",
    tp: "Teleport To",
    summon: "Summon Player",
    asay: "Admin Say",
    save: "Save World",
    saylist: "Say Player List",
    backup: "Create Backup",
    restart: "Restart",
    restart_empty: "Restart if Empty",
    stop: "Stop",
    stop_empty: "Stop if Empty",
    start: "Start",
    tp_other: "Teleport Other",
  }).map(([word, name]) => [`builtin:${word}`, name]),
);

/** The `builtin:` line of a built-in command, given that line or the command's default name. */
export function builtInRun(typed: string): string | undefined {
  const wanted = typed.toLowerCase();
  if (wanted.startsWith("builtin:")) return wanted;
  return [...BUILT_IN_NAMES].find(([, name]) => name.toLowerCase() === wanted)?.[0];
}

export function isStockCommand(name: string): boolean {
  return name === "Message of the Day" || [...BUILT_IN_NAMES.values()].includes(name);
}
