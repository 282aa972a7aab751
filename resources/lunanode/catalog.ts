// Regions, plans and images, found by the names that the panel shows.
import { z } from "zod";
import type { LunanodeClient } from "../../provider/clients/lunanode";
import { collection, number, optionalNumber, text, textOrEmpty } from "../../provider/clients/replies";
import { refuse } from "../../provider/errors";
import { unescapeHtml } from "../../provider/text/html";
import { suggest } from "../../provider/text/suggest";
import { listUnder } from "./shared";

export interface Plan {
  id: string;
  /** Such as `m.2`. */
  name: string;
  memoryMb: number;
  cpus: number;
  storageGb: number;
  bandwidthGb?: number;
  hourlyUsd?: number;
  /** As LunaNode states it. It is absent if LunaNode does not. */
  monthlyUsd?: number;
  /** The only regions that offer it. It is absent if all do. */
  regions?: string[];
}

export interface ImageInfo {
  id: string;
  /** The full name, such as `Ubuntu 24.04 64-bit (template)`. */
  name: string;
  region: string;
  /** `active` once it can be used. */
  status: string;
}

const plans = listUnder(
  "plans",
  z.object({
    plan_id: text,
    name: text,
    ram: number,
    vcpu: number,
    storage: number,
    bandwidth: optionalNumber,
    price: optionalNumber,
    price_monthly_nice: textOrEmpty,
    all_regions: optionalNumber,
    regions: collection(text),
  }),
);

const images = listUnder("images", z.object({ image_id: text, name: text, region: text, status: text }));

export function listRegions(api: LunanodeClient): Promise<Record<string, string>> {
  const reply = z.object({ regions: z.record(z.string(), text) });
  return api.remember("regions", async () => (await api.send("region/list", {}, reply)).regions);
}

export async function requireRegion(api: LunanodeClient, name: string): Promise<void> {
  const regions = Object.keys(await listRegions(api));
  if (!regions.includes(name)) refuse(`LunaNode has no region "${name}". ${suggest(name, regions)}`);
}

export function listPlans(api: LunanodeClient): Promise<Plan[]> {
  return api.remember("plans", async () =>
    (await api.send("plan/list", {}, plans)).map((plan) => {
      const monthly = /^\$([\d,]+(?:\.\d+)?)$/.exec(plan.price_monthly_nice.trim())?.[1];
      const limited = plan.all_regions === 0 || (plan.all_regions === undefined && plan.regions.length > 0);
      return {
        ...(limited && { regions: plan.regions.map((name) => name.toLowerCase()) }),
        id: plan.plan_id,
        name: plan.name.toLowerCase(),
        memoryMb: plan.ram,
        cpus: plan.vcpu,
        storageGb: plan.storage,
        bandwidthGb: plan.bandwidth,
        hourlyUsd: plan.price,
        monthlyUsd: monthly === undefined ? undefined : Number(monthly.replaceAll(",", "")),
      };
    }),
  );
}

export async function findPlan(api: LunanodeClient, nameOrId: string): Promise<Plan> {
  const all = await listPlans(api);
  const wanted = nameOrId.trim().toLowerCase();
  const names = all.map(({ name }) => name);
  return (
    all.find(({ id, name }) => id === wanted || name === wanted) ??
    refuse(`LunaNode has no plan "${nameOrId}". ${suggest(wanted, names)}`)
  );
}

export async function findPlanIn(api: LunanodeClient, region: string, nameOrId: string): Promise<Plan> {
  const plan = await findPlan(api, nameOrId);
  if (!plan.regions || plan.regions.includes(region)) return plan;
  const others = (await listPlans(api)).filter(({ regions }) => regions?.includes(region) ?? true);
  return refuse(
    `LunaNode does not offer the plan ${plan.name} in ${region}, but in ${plan.regions.join(", ") || "no region"}.\n` +
      `${region} has: ${others.map(({ name }) => name).join(", ")}.`,
  );
}

export async function listImages(api: LunanodeClient, region?: string): Promise<ImageInfo[]> {
  return (await api.send("image/list", { region }, images)).map(({ image_id, name, ...image }) => ({
    id: image_id,
    name: unescapeHtml(name),
    region: image.region.toLowerCase(),
    status: image.status.toLowerCase(),
  }));
}

function wordsOf(name: string): string[] {
  return name.toLowerCase().match(/[^\s()]+/g) ?? [];
}

/** What an image's name means: `Ubuntu 24.04` and `Ubuntu 24.04 64-bit (template)` are the same. */
export function imageMeaning(name: string): string {
  return wordsOf(name)
    .filter((word) => word !== "64-bit" && word !== "template")
    .join(" ");
}

/** An id, a full name, or words of a name. Words pick a template unless they say ISO; the newest of a name wins. */
export async function findImage(api: LunanodeClient, region: string, wanted: string): Promise<ImageInfo> {
  await requireRegion(api, region);
  const inRegion = (await listImages(api, region)).filter((image) => image.region === region);
  const usable = inRegion.filter(({ status }) => status === "active");
  const words = wordsOf(wanted);
  const close = usable.filter(({ name }) => words.every((word) => wordsOf(name).includes(word)));
  const candidates = [
    inRegion.filter(({ id }) => id === wanted),
    close.filter(({ name }) => wordsOf(name).join() === words.join()),
    close.filter(({ name }) => imageMeaning(name) === imageMeaning(wanted)),
    close.filter(({ name }) => name.endsWith("(template)")),
    close.filter(({ name }) => words.includes("iso") || !name.endsWith("(ISO)")),
  ].find((tier) => tier.length > 0);

  const namesOf = (list: ImageInfo[]): string[] => [...new Set(list.map(({ name }) => name))];
  const newest = candidates?.reduce((a, b) => (Number(b.id) > Number(a.id) ? b : a));
  if (!candidates || !newest) {
    const choices = namesOf(close.length > 0 ? close : usable).map((name) => name.replace(" 64-bit (template)", ""));
    refuse(`LunaNode has no image "${wanted}" in ${region}. ${suggest(wanted, choices)}`);
  }
  if (namesOf(candidates).length > 1) {
    const choices = candidates.map(({ id, name }) => `  ${name} (id ${id})`);
    refuse([`"${wanted}" fits several images in ${region}. Give one's full name or id:`, ...choices].join("\n"));
  }
  return newest;
}
