import { createHash } from "node:crypto";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#x27;" };

export function escapeHtml(text: string, characters = /[&<>"']/g): string {
  return text.replace(characters, (character) => ENTITIES[character] ?? character);
}

export function unescapeHtml(text: string): string {
  return text.replace(/&(?:#(\d{1,5})|#x([\da-f]{1,4})|\w+);/gi, (entity, decimal?: string, hex?: string) => {
    if (decimal) return String.fromCodePoint(Number(decimal));
    if (hex) return String.fromCodePoint(parseInt(hex, 16));
    return Object.keys(ENTITIES).find((character) => ENTITIES[character] === entity) ?? entity;
  });
}

export function md5(text: string): string {
  return createHash("md5").update(text).digest("hex");
}

export function isAscii(text: string): boolean {
  return Buffer.byteLength(text) === text.length;
}

export function endsWithSegments(path: string, ending: string): boolean {
  return path === ending || path.endsWith(`/${ending}`);
}

export function withoutFinalSlash(path: string): string {
  return path.replace(/(?<=.)\/$/, "");
}
