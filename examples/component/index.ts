import { Server } from "./server";

const web = new Server("web", { plan: "m.2", office: "203.0.113.0/24" });

export const ip = web.vm.ipv4;
export const monthlyUsd = web.monthlyUsd;
