import { z } from "zod";
import type { BaotaClient } from "../../provider/clients/baota";

const PAGE_ROWS = 1000;

/** Every row of one of the panel's tables. `search` only narrows it: the panel matches loosely. */
export async function readTable<Row extends z.ZodType>(
  api: BaotaClient,
  table: string,
  row: Row,
  search = "",
): Promise<z.output<Row>[]> {
  const page = z.object({ data: z.array(row) });
  const rows: z.output<Row>[] = [];
  for (let p = 1; rows.length === (p - 1) * PAGE_ROWS; p++) {
    // The panel reuses the last limit and order when they are left out.
    const { data } = await api.send(
      "data/getData",
      { table, search, p, limit: PAGE_ROWS, order: "id desc", type: -1 },
      page,
    );
    rows.push(...data);
  }
  return rows;
}

/** One row by its id. The panel answers `[]` when there is none. */
export function readRow<Row>(
  api: BaotaClient,
  table: string,
  id: string,
  row: z.ZodType<Row>,
): Promise<Row | undefined> {
  const reply = z.union([z.tuple([]).transform(() => undefined), row]);
  return api.send("data/getFind", { table, id }, reply);
}
