import type { Table } from "../../support/row";

export const hostdime: Table = {
  simulator: "hostdime",
  dialectRuns: 7,
  unworkable: { ptrWithoutForwardRecord: ["refused"], blankPtr: ["refused"], emptyValueInHash: ["dropped"] },
  rows: [
    {
      type: "hostdime:ReverseDns",
      create: {
        args: { server: "S37", ip: "203.0.113.10", hostname: "Mail.Example.com." },
        holds: { ptr: "mail.example.com" },
      },
      update: { args: { hostname: "mx.example.com" }, holds: { ip: "203.0.113.10", ptr: "mx.example.com" } },
      replace: { args: { server: "V12", ip: "203.0.113.20" }, holds: { ip: "203.0.113.20", ptr: "mx.example.com" } },
      held({ hostdime }) {
        hostdime.settle();
        // HostDime's default name is as good as none.
        return [...hostdime.state.machines.values()].flatMap(({ cuid, addresses }) =>
          addresses.map(({ ip, ptr }) => ({
            id: `${cuid}/${ip}`,
            ip,
            ptr: ptr?.endsWith(".hostdime.com") ? null : ptr,
          })),
        );
      },
    },
  ],
};
