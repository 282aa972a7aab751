// What LunaNode says of private networks.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { text } from "../../../provider/clients/replies";
import { listUnder } from "../shared";

export interface ListedNetwork {
  id: string;
  name: string;
  subnet: string;
  /** True for the region's default network. */
  vendorCreated: boolean;
}

const networks = listUnder("networks", z.object({ net_id: text, name: text, subnet: text }));

export async function listNetworks(api: LunanodeClient, region: string): Promise<ListedNetwork[]> {
  const listed = await api.send("network/list", { region }, networks);
  return listed.map(({ net_id, name, subnet }) => ({ id: net_id, name, subnet, vendorCreated: name === "Luna Node" }));
}

/** The network that a VM joins when it is given none, if the list shows it. */
export function defaultNetworkId(api: LunanodeClient, region: string): Promise<string | undefined> {
  return api.remember(
    `network of ${region}`,
    async () => (await listNetworks(api, region)).find(({ vendorCreated }) => vendorCreated)?.id,
  );
}
