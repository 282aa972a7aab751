// The "not found" and "No database" texts are fixed in the panel's code, and so are not here.
const TRANSLATIONS: [english: RegExp, german: string][] = [
  [/^Your request is invalid\.$/, "Ihre Anfrage ist ungültig."],
  [/^This name is already in use by another command\.$/, "Dieser Name wird bereits von einem anderen Befehl benutzt"],
  [/^(.+) cannot be blank\.$/, "$1 darf nicht leer sein."],
  [/^Can't connect to daemon/, "Kann nicht zu Daemon verbinden"],
  // These are known to be translated, but their wording is invented.
  [/^This name is already in use by another task\.$/, "Dieser Name wird bereits von einer anderen Aufgabe benutzt"],
  [/^This name is already in use by another player\.$/, "Dieser Name wird bereits von einem anderen Spieler benutzt"],
  [/^(.+) must be an integer\.$/, "$1 muss eine ganze Zahl sein."],
  [/^(.+) is too long \(maximum is (\d+) characters\)\.$/, "$1 ist zu lang (höchstens $2 Zeichen)."],
];

export function inGerman(message: string): string {
  return TRANSLATIONS.reduce((text, [english, german]) => text.replace(english, german), message);
}
