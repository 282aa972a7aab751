import assert from "node:assert/strict";
import type { Sandbox } from "../../../../sandbox";
import type { Table } from "../../../support/row";

const server = 123456;
const MARK = /\s*\[pulumi-hostkit install (\w+) (\w+)\]/;
const SYSTEMS = { create: "Debian 12", replace: "Ubuntu 24.04" };

const installs = ({ dedicated }: Sandbox) =>
  dedicated.server.reloads.map((reload) => ({ ...reload, os: dedicated.state.systems.get(reload.systemId) }));

export const dedicated: Table = {
  simulator: "dedicated",
  unworkable: { signedValues: ["urlEncoded"], cloudflare: ["blocks403", "blocks503", "blocksAsText"] },
  rows: [
    {
      type: "pebblehost/dedicated:OsInstall",
      notLive: "it wipes the machine",
      create: {
        args: { server, os: SYSTEMS.create, hostname: "Box.example.com", password: "a&b=c d", allowDataLoss: true },
        holds: { os: SYSTEMS.create, hostname: "box.example.com", ip: "192.0.2.10", password: "a&b=c d" },
      },
      replace: { args: { os: SYSTEMS.replace, raid: 1 }, holds: { os: SYSTEMS.replace, raid: "1" } },
      irreversible: true,
      invariant(sandbox) {
        const [before, last] = installs(sandbox).slice(-2);
        assert.ok(!last || last.os !== before.os, "an install was repeated");
      },
      settleDoubt(sandbox, operation) {
        const { server: held } = sandbox.dedicated;
        if (!held.notes.includes("requested")) return;
        const ran = installs(sandbox).at(-1)?.os === SYSTEMS[operation];
        if (ran) return { import: `${server}/${MARK.exec(held.notes)[1]}` };
        held.notes = held.notes.replace(MARK, "");
      },
      held(sandbox) {
        const [, id, stage] = MARK.exec(sandbox.dedicated.server.notes) ?? [];
        return stage === "started" ? [{ ...installs(sandbox).at(-1), id: `${server}/${id}` }] : [];
      },
    },
    {
      type: "pebblehost/dedicated:ServerSettings",
      create: {
        args: { server: "lon0001", nickname: "R&D <1>", monitoring: false, privateVlan: true },
        holds: { nickname: "R&D <1>", notes: "", monitoring: false, privateVlan: true },
      },
      update: {
        args: { notes: 'Two\r\n"lines"\n', monitoring: true, privateVlan: false },
        holds: { nickname: "R&D <1>", notes: 'Two\n"lines"', monitoring: true, privateVlan: false },
      },
      drift: { nickname: "other", privateVlan: true },
      held({ dedicated }) {
        const { nickname, notes, monitoring, privateVlan } = dedicated.server;
        return [{ id: `${server}/settings`, nickname, notes: notes.replace(MARK, ""), monitoring, privateVlan }];
      },
    },
    {
      type: "pebblehost/dedicated:ReverseDns",
      create: { args: { ip: "192.0.2.11", hostname: "Mail.Example.com." }, holds: { rdns: "mail.example.com" } },
      update: { args: { hostname: "mx.example.com" }, holds: { ip: "192.0.2.11", rdns: "mx.example.com" } },
      replace: { args: { ip: "2001:DB8:D:1:0::2" }, holds: { ip: "2001:db8:d:1::2", rdns: "mx.example.com" } },
      unworkable: { emptyDomain: ["refused"] },
      held: ({ dedicated }) => dedicated.server.addresses.map((address) => ({ ...address, id: address.ip })),
    },
  ],
};
