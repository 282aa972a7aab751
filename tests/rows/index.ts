import { lunanode } from "./lunanode";

export const tables = [lunanode];
