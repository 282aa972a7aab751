import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { lunanodeApi } from "../../provider/clients/lunanode";
import { number } from "../../provider/clients/replies";
import { reference } from "../../provider/declaration";
import type { Inputs, LookupOptions, LookupOutputOptions } from "../../provider/declaration/types";
import { defineLookup } from "../../provider/program/lookup";
import { findImage, findPlan, type ImageInfo, listRegions, type Plan } from "./catalog";
import { region } from "./shared";

export interface GetImageArgs {
  /** A name such as `Ubuntu 24.04`, or an id. */
  name: string;
  /** Each image belongs to one region. */
  region: string;
}

export interface GetPlanArgs {
  /** A name such as `m.2`, or an id. */
  name: string;
}

export interface Region {
  /** Such as `toronto`. */
  name: string;
  /** Such as `Toronto, Canada`. */
  location: string;
}

const imageLookup = defineLookup({
  name: "lunanode:getImage",
  api: lunanodeApi,
  args: { name: reference, region },
  ask: (api, { name, region }) => findImage(api, region, name),
});

/**
 * The newest image of a name. Give a `Vm` the name and not this id, which changes when the image is renewed.
 *
 * @example
 * ```ts
 * export const imageName = lunanode.getImage({ name: "Ubuntu 24.04", region: "toronto" }).then(({ name }) => name);
 * ```
 */
export function getImage(args: GetImageArgs, opts?: LookupOptions): Promise<ImageInfo> {
  return imageLookup.get(args, opts);
}

/** `getImage`, for arguments that are outputs. */
export function getImageOutput(args: Inputs<GetImageArgs>, opts?: LookupOutputOptions): pulumi.Output<ImageInfo> {
  return imageLookup.output(args, opts);
}

const planLookup = defineLookup({
  name: "lunanode:getPlan",
  api: lunanodeApi,
  args: { name: reference },
  ask: (api, { name }) => findPlan(api, name),
});

/**
 * A plan's size and price, and its regions if it is limited to some.
 *
 * @example
 * ```ts
 * export const monthlyUsd = lunanode.getPlan({ name: "m.2" }).then((plan) => plan.monthlyUsd);
 * ```
 */
export function getPlan(args: GetPlanArgs, opts?: LookupOptions): Promise<Plan> {
  return planLookup.get(args, opts);
}

/** `getPlan`, for arguments that are outputs. */
export function getPlanOutput(args: Inputs<GetPlanArgs>, opts?: LookupOutputOptions): pulumi.Output<Plan> {
  return planLookup.output(args, opts);
}

const regionsLookup = defineLookup({
  name: "lunanode:getRegions",
  api: lunanodeApi,
  args: {},
  single: true,
  ask: async (api) => Object.entries(await listRegions(api)).map(([name, location]) => ({ name, location })),
});

/**
 * The regions that LunaNode offers.
 *
 * @example
 * ```ts
 * export const regions = lunanode.getRegions();
 * ```
 */
export function getRegions(opts?: LookupOptions): Promise<Region[]> {
  return regionsLookup.get({}, opts);
}

const creditLookup = defineLookup({
  name: "lunanode:getCredit",
  api: lunanodeApi,
  args: {},
  single: true,
  ask: async (api) => (await api.send("billing/credit", {}, z.object({ credit: number }))).credit,
});

/**
 * The account's credit, in US dollars.
 *
 * @example
 * ```ts
 * export const creditUsd = lunanode.getCredit();
 * ```
 */
export function getCredit(opts?: LookupOptions): Promise<number> {
  return creditLookup.get({}, opts);
}
