import { baota } from "./baota";
import { dedicated } from "./dedicated";
import { hostdime } from "./hostdime";
import { lunanode } from "./lunanode";
import { multicraft } from "./multicraft";
import { panelica } from "./panelica";
import { pebblehost } from "./pebblehost";

export const tables = [baota, lunanode, pebblehost, multicraft, dedicated, panelica, hostdime];

export const tablesOf = (vendor: string) => tables.filter(({ rows }) => rows[0].type.split(/[/:]/)[0] === vendor);
