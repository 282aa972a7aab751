import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { lunanodeApi } from "../../provider/clients/lunanode";
import { number } from "../../provider/clients/replies";
import { lookUp, withOutputs } from "../../provider/lifecycle/lookup";
import type { Inputs, LookupOptions } from "../../provider/lifecycle/types";
import { findImage, findPlan, type ImageInfo, listRegions, type Plan } from "./catalog";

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

/** The newest image of a name. Give a `Vm` the name and not this id, which changes when the image is renewed. */
export function getImage({ name, region }: GetImageArgs, opts?: LookupOptions): Promise<ImageInfo> {
  return lookUp(lunanodeApi, opts, (api) => findImage(api, region.trim().toLowerCase(), name.trim()));
}

/** `getImage`, for arguments that are outputs. */
export function getImageOutput(args: Inputs<GetImageArgs>, opts?: LookupOptions): pulumi.Output<ImageInfo> {
  return withOutputs(getImage, args, opts);
}

/** A plan's size and price. */
export function getPlan({ name }: GetPlanArgs, opts?: LookupOptions): Promise<Plan> {
  return lookUp(lunanodeApi, opts, (api) => findPlan(api, name));
}

/** `getPlan`, for arguments that are outputs. */
export function getPlanOutput(args: Inputs<GetPlanArgs>, opts?: LookupOptions): pulumi.Output<Plan> {
  return withOutputs(getPlan, args, opts);
}

/** The regions that LunaNode offers. */
export function getRegions(opts?: LookupOptions): Promise<Region[]> {
  return lookUp(lunanodeApi, opts, async (api) =>
    Object.entries(await listRegions(api)).map(([name, location]) => ({ name, location })),
  );
}

/** The account's credit, in US dollars. */
export function getCredit(opts?: LookupOptions): Promise<number> {
  return lookUp(
    lunanodeApi,
    opts,
    async (api) => (await api.send("billing/credit", {}, z.object({ credit: number }))).credit,
  );
}
