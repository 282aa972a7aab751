import type { Step } from "./program";

/** Makes the steps of one type, over default arguments. */
export const stepsOf =
  (type: string, defaults: Record<string, unknown> = {}) =>
  (name: string, args: Record<string, unknown> = {}, opts?: Record<string, unknown>): Step => ({
    name,
    type,
    args: { ...defaults, ...args },
    opts,
  });

export const vm = stepsOf("lunanode:Vm", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04" });
export const volume = stepsOf("lunanode:Volume", { region: "toronto", sizeGb: 10 });
export const attachment = stepsOf("lunanode:VolumeAttachment");
export const zone = stepsOf("lunanode:DnsZone", { name: "example.com" });
export const record = stepsOf("lunanode:DnsRecord", {
  zone: "example.com",
  name: "www",
  type: "A",
  value: "203.0.113.1",
});

/** The actions in a simulator's call log. */
export const actions = ({ endpoint }, { writes = false } = {}) =>
  endpoint.calls.filter(({ write }) => write || !writes).map(({ action }) => action);

/** It passes its check, and its create fails. */
export const broken = volume("broken", { region: "nowhere" });
