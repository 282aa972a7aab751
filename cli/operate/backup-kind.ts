// A database and a deployment often share a name. What is backed up or restored then tells which is meant.
import type { Operable } from "./stack";

export const isDatabase = ({ type }: Operable): boolean => type.endsWith(".Database");

export function fitting(file: string): (operable: Operable) => boolean {
  if (/\.(tar\.gz|tgz)$/i.test(file)) return (operable) => !isDatabase(operable);
  return /\.(sql|sql\.gz|zip)$/i.test(file) ? isDatabase : () => false;
}
