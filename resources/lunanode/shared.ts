import { z } from "zod";
import { collection, isRecord, text } from "../../provider/clients/replies";
import { line, type Waiter } from "../../provider/declaration";
import { isKind } from "../../provider/errors";
import { time } from "../../provider/http/time";

export const region = line(40).toLowerCase();

export const DEFAULT_TTL = 3600;

/** The items of a list reply: under `key`, or numbered at the top level. Any other reply with content is an error, never "empty". */
export function listUnder<Item extends z.ZodType>(
  key: string,
  item: Item,
  { anyWrapper = false } = {},
): z.ZodType<z.output<Item>[]> {
  const unwrap = (reply: unknown): unknown => {
    if (!isRecord(reply)) return reply;
    if (key in reply) return reply[key];
    const numbered = Object.entries(reply).filter(([name]) => /^\d+$/.test(name));
    if (numbered.length > 0 || Object.keys(reply).length === 0) return numbered.map(([, value]) => value);
    const lists = Object.values(reply).filter((value) => typeof value === "object" || value === "");
    return anyWrapper && lists.length === 1 ? lists[0] : false;
  };
  return z.preprocess(unwrap, collection(item));
}

/** A list that has no key of its own, so that when it is empty, only the reply's other members are left. */
export function numberedList<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  const holdsNoList = (reply: unknown): boolean =>
    isRecord(reply) && Object.entries(reply).every(([name, value]) => typeof value !== "object" && !/^\d+$/.test(name));
  return z.preprocess((reply) => (holdsNoList(reply) ? {} : reply), listUnder("items", item));
}

/** Schemas are cached, because zod compiles each on first use, which costs more than the API call. */
const idSchemas: Record<string, z.ZodType<string | undefined>> = {};

/** The id in a create's reply, which some creates may not have. */
export function idUnder(key: string): z.ZodType<string | undefined> {
  return (idSchemas[key] ??= z.object({ [key]: text.nullish() }).transform((reply) => reply[key] || undefined));
}

const BUSY = /conflict|task_state|busy|must be available|in.use/i;

export function statusIs(status: string): string {
  return `LunaNode gives its status as "${status}".`;
}

/** Retries a refused action for 2 minutes if the refusal says "busy", else for 10 s, as the wording is not certain. */
export async function retryWhileBusy<T>(run: Waiter, what: string, send: () => Promise<T>): Promise<T> {
  const started = time.now();
  let words: string | undefined;
  const attempt = async (): Promise<{ reply: T } | false> => {
    try {
      return { reply: await send() };
    } catch (error) {
      if (!isKind(error, "refused")) throw error;
      words = error.details.words;
      if (time.now() - started > (BUSY.test(words ?? "") ? 120_000 : 10_000)) throw error;
      return false;
    }
  };
  const { reply } = await run.waitFor(`${what} to be free`, attempt, { obstacle: () => `LunaNode says: "${words}"` });
  return reply;
}

/** Waits while the list shrinks, and returns the rest. The engine may be deleting these objects in parallel. */
export async function listOnceSettled<T>(list: () => Promise<T[]>): Promise<T[]> {
  let left = await list();
  for (let before = Infinity; left.length > 0 && left.length < before; left = await list()) {
    before = left.length;
    await time.sleep(3000);
  }
  return left;
}
