// The CA limits orders, so the panel's own list of them is searched before one is placed, and after a reply is lost.
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import type { Waiter } from "../../../provider/declaration";
import { HostkitError, isKind, outcomeUnknown } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { RemoteFiles } from "../files/remote-files";
import { firstCertificate } from "../sites/https";
import type { SiteRow } from "../sites/sites";
import { failedOrder, ORDER_LOG } from "./advice";
import { addChallengeInclude, NEEDS_INCLUDE } from "./challenge-include";
import { sameNames, statusOf, VALID } from "./names";

const PANEL = "/www/server/panel";
/** The panel may register an account before it notes the order. */
const APPEARS_WITHIN_MS = 30_000;
/** A failed order stays pending for ever, so only its age shows the failure. aaPanel tries each name for a minute. */
const longestOrderMs = (names: string[]): number => (2 + names.length) * 60_000;

// An unfinished order includes its private key, which this schema drops.
const order = z.object({
  index: text,
  domains: z.array(z.string()).catch([]),
  save_path: textOrEmpty,
  create_time: optionalNumber,
});
type Order = z.output<typeof order>;

const folderOf = (savePath: string): string => (savePath.startsWith("/") ? savePath : `${PANEL}/${savePath}`);

async function ordersFor(api: BaotaClient, names: string[]): Promise<Order[]> {
  return (await api.send("acme/get_orders", {}, z.array(order))).filter(({ domains }) => sameNames(domains, names));
}

/** Orders with the same first name share a folder, so the certificate now in that folder is checked. */
async function issuedAmong(api: BaotaClient, orders: Order[], names: string[]): Promise<string | undefined> {
  const saved = orders.filter(({ save_path }) => save_path).map(({ save_path }) => folderOf(save_path));
  for (const folder of new Set(saved.reverse())) {
    const chain = await new RemoteFiles(api).readText(`${folder}/fullchain.pem`);
    if (statusOf(firstCertificate(chain ?? ""), names) === VALID) return folder;
  }
  return undefined;
}

/** The folder of a usable certificate, after waiting for an order that is under way or expected to appear. */
async function search(
  api: BaotaClient,
  names: string[],
  run: Waiter,
  expected?: { since: number; besides: Order[] },
): Promise<{ orders: Order[]; folder?: string }> {
  // An order names its folder just before its files are written, so a finished order gets one more poll.
  const saving = new Set<string>();
  const started = time.now();
  const look = async (): Promise<{ orders: Order[]; folder?: string } | false> => {
    const orders = await ordersFor(api, names);
    const folder = await issuedAmong(api, orders, names);
    if (folder) return { orders, folder };
    const serverNow = time.now() + (api.clockSkewMs ?? 0);
    const ageOf = ({ create_time = 0 }: Order): number =>
      Math.max(serverNow - create_time * 1000, time.now() - started);
    const young = orders.filter((one) => ageOf(one) < longestOrderMs(names));
    const busy = young.filter(({ index, save_path }) => !save_path || saving.delete(index));
    for (const { index, save_path } of busy) if (!save_path) saving.add(index);
    const due = expected && orders.length <= expected.besides.length && time.now() - expected.since < APPEARS_WITHIN_MS;
    return busy.length === 0 && !due && { orders };
  };
  return (await look()) || run.waitFor(`an order for ${names.join(", ")} that is under way`, look);
}

/** Removes our failed orders, or the next run would wait for them. A failure here costs only that wait. */
async function dropFailed(api: BaotaClient, names: string[], before: Order[]): Promise<void> {
  const ours = (await ordersFor(api, names)).filter(
    ({ index, save_path }) => !save_path && !before.some((earlier) => earlier.index === index),
  );
  for (const { index } of ours) await api.send("acme/remove_order", { index });
}

async function placeOrder(api: BaotaClient, site: SiteRow, names: string[], run: Waiter): Promise<string> {
  const params = { id: site.id, domains: JSON.stringify(names), auth_type: "http", auth_to: site.id, auto_wildcard: 0 };
  const send = async (): Promise<string> =>
    folderOf((await api.send("acme/apply_cert_api", params, z.object({ save_path: text }))).save_path);
  return send().catch(async (error: unknown) => {
    // The panel refuses this before it contacts the CA, so a retry does not count against the rate limit.
    const blocked = isKind(error, "refused") && NEEDS_INCLUDE.test(error.details.words ?? "");
    if (!blocked || !(await addChallengeInclude(api, site.name, run))) throw error;
    return send();
  });
}

/** The folder on the server that holds a certificate for exactly these names, and its key. */
export async function obtain(api: BaotaClient, site: SiteRow, names: string[], run: Waiter): Promise<string> {
  const { orders: before, folder } = await search(api, names, run);
  if (folder) return folder;

  run.progress(`ordering a certificate for ${names.join(", ")}`);
  try {
    return await placeOrder(api, site, names, run);
  } catch (error) {
    if (isKind(error, "refused")) {
      await dropFailed(api, names, before).catch(() => undefined);
      throw failedOrder(names, error.details.words ?? "");
    }
    if (!outcomeUnknown(error)) throw error;
    const found = await search(api, names, run, { since: time.now(), besides: before });
    if (found.folder) return found.folder;
    // Thrown as a refusal, because an unknown outcome would make the lifecycle place the order again at once.
    throw new HostkitError(
      "refused",
      `${error.message}\nNo certificate for ${names.join(", ")} came of it. The server's ${ORDER_LOG} says why.\n` +
        "Running `pulumi up` again is safe: it looks for the order first.",
    );
  }
}
