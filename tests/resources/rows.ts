import { baota } from "./baota/rows";
import { hostdime } from "./hostdime/rows";
import { lunanode } from "./lunanode/rows";
import { panelica } from "./panelica/rows";
import { dedicated } from "./pebblehost/dedicated/rows";
import { multicraft } from "./pebblehost/multicraft/rows";
import { pebblehost } from "./pebblehost/rows";

export const tables = [baota, lunanode, pebblehost, multicraft, dedicated, panelica, hostdime];

export const tablesOf = (vendor: string) => tables.filter(({ rows }) => rows[0].type.split(/[/:]/)[0] === vendor);
