import { baota } from "./baota";
import { lunanode } from "./lunanode";

export const tables = [baota, lunanode];

export const tablesOf = (vendor: string) => tables.filter(({ rows }) => rows[0].type.split(/[/:]/)[0] === vendor);
