import type { Sandbox } from "../../sandbox";
import { ref } from "../support/program";
import type { Table } from "../support/row";

export function lunanodeState({ lunanode }: Sandbox) {
  lunanode.settle();
  return lunanode.state;
}

const toronto = { region: "toronto" };
export const vmArgs = { ...toronto, plan: "m.2", image: "Ubuntu 24.04" };
export const hostVm = { name: "host", type: "lunanode:Vm", args: vmArgs };
const disk = (name: string) => ({ name, type: "lunanode:Volume", args: { ...toronto, sizeGb: 5 } });
const zone = (name: string) => ({ name, type: "lunanode:DnsZone", args: { name: `${name}.example.com` } });

export const lunanode: Table = {
  simulator: "lunanode",
  // A record that someone else edits into another, under a new id, is rightly no longer ours.
  unworkable: { recordUpdate: ["changesId"] },
  rows: [
    {
      type: "lunanode:Vm",
      create: {
        args: vmArgs,
        holds: { status: "active", planId: "87", imageName: "Ubuntu 24.04 64-bit (template)" },
      },
      update: {
        args: { name: "web-1", plan: "m.4", state: "stopped" },
        holds: { hostname: "web-1", planId: "88", status: "shutoff" },
      },
      replace: {
        args: { name: "web-2", image: "Debian 12" },
        holds: { hostname: "web-2", planId: "88", status: "shutoff", imageName: "Debian 12 64-bit (template)" },
      },
      drift: { name: "renamed", state: "running" },
      held: (sandbox) => [...lunanodeState(sandbox).vms.values()].map((vm) => ({ ...vm })),
    },
    {
      type: "lunanode:Volume",
      create: { args: { ...toronto, sizeGb: 10 }, holds: { sizeGb: 10, status: "available" } },
      update: {
        args: { name: 'R&D "data"', sizeGb: 20 },
        holds: { name: 'R&D "data"', sizeGb: 20, status: "available" },
      },
      replace: { args: { image: "Debian 12", allowDataLoss: true }, holds: { sizeGb: 20, imageId: "630904" } },
      drift: { name: "renamed" },
      held: (sandbox) => [...lunanodeState(sandbox).volumes.values()].map((volume) => ({ ...volume })),
    },
    {
      type: "lunanode:VolumeAttachment",
      needs: [hostVm, disk("first"), disk("second")],
      create: { args: { vmId: ref("host"), volumeId: ref("first") }, holds: { label: "first", status: "in-use" } },
      replace: { args: { volumeId: ref("second") }, holds: { label: "second", status: "in-use" } },
      held: (sandbox) =>
        [...lunanodeState(sandbox).volumes.values()]
          .filter(({ vmId }) => vmId)
          .map(({ id, vmId, name, status }) => ({ id: `${id}/${vmId}`, label: name.split("-")[0], status })),
    },
    {
      type: "lunanode:DnsZone",
      create: { args: { name: "Example.ORG.", ttl: 600 }, holds: { name: "example.org", ttl: 600 } },
      replace: { args: { name: "bücher.example" }, holds: { name: "xn--bcher-kva.example", ttl: 600 } },
      held: (sandbox) => [...lunanodeState(sandbox).zones.values()].map((held) => ({ ...held })),
    },
    {
      type: "lunanode:DnsRecord",
      needs: [zone("one"), zone("two")],
      create: {
        args: { zone: ref("one", "name"), name: "Mail", type: "MX", value: "10 MX1.example.net", ttl: 300 },
        holds: { name: "mail.one.example.com", type: "MX", data: "mx1.example.net.", aux: 10, ttl: 300 },
      },
      update: {
        args: { name: "@", type: "TXT", value: 'say "a&b" <ok> é', ttl: 60 },
        holds: { name: "one.example.com", type: "TXT", data: 'say "a&b" <ok> é', ttl: 60 },
      },
      replace: { args: { zone: ref("two") }, holds: { name: "two.example.com", data: 'say "a&b" <ok> é' } },
      held: (sandbox) =>
        [...lunanodeState(sandbox).records.values()]
          .filter(({ stock }) => !stock)
          .map((record) => ({ ...record, id: `${record.zoneId}/${record.id}` })),
    },
  ],
};
