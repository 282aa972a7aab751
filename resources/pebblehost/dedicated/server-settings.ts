import { z } from "zod";
import { dedicatedApi } from "../../../provider/clients/pebblehost-dedicated";
import {
  defineSetting,
  freeText,
  ignoringCase,
  ignoringLineEnds,
  inPlace,
  reference,
  remark,
  replaces,
} from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { writeDetails } from "./details";
import { withoutMark } from "./install-mark";
import { onServer, readServer, refuseIfSuspended } from "./server";

const serverSettings = defineSetting({
  type: "pebblehost/dedicated:ServerSettings",
  api: dedicatedApi,
  evidence: "vendor docs",
  inputs: {
    /** The server's number, such as `123456`, or its name, such as `LON0001`. */
    server: replaces(reference, ignoringCase),
    /** Your own name for it. */
    nickname: inPlace(remark().optional()),
    /** Your notes on it. The line that an `OsInstall` keeps there is not part of them. */
    notes: inPlace(freeText().overwrite(withoutMark).trim().optional(), ignoringLineEnds),
    /** Whether PebbleHost monitors it. The earlier value cannot be read, so destroy does not put it back. */
    monitoring: inPlace(z.boolean().optional(), { unreadable: true }),
    /** Whether it is in the account's private VLAN. */
    privateVlan: inPlace(z.boolean().optional(), { vendorDefault: false }),
  },
  parent: onServer,
  identity: [],
  memo: { monitoring: z.boolean() },

  list: async () => [{ id: "settings" }],

  async detail(api, _listed, { parent }) {
    const server = await readServer(api, parent.id);
    const { nickname, notes, aka, privateVlan } = server;
    return { nickname, notes, aka, privateVlan, vendorCreated: !nickname && !notes && !privateVlan, machine: server };
  },

  precheck: (_api, live, _wanted, { changed }) => live && changed("privateVlan") && refuseIfSuspended(live.machine),

  async converge(api, { machine }, { nickname, notes, monitoring }, run) {
    const { memo, changed } = run;
    if (run.phase === "adopt") memo.monitoring = monitoring;
    if (changed("nickname", "notes") || (monitoring !== undefined && monitoring !== memo.monitoring)) {
      await writeDetails(api, run, { nickname, notes, monitoring });
      memo.monitoring = monitoring;
    }
    // The call toggles, so after a lost reply only a new reading shows whether to send it again.
    if (changed("privateVlan")) {
      refuseIfSuspended(machine);
      await api.send("togglePrivateVLAN", { server_id: machine.id });
    }
  },
});

/**
 * The settings of a dedicated server. Those that are omitted are left alone. Destroy puts back the earlier values.
 *
 * @example
 * ```ts
 * new pebblehost.dedicated.ServerSettings("main", { server: 123456, nickname: "Game 1", privateVlan: true });
 * ```
 *
 * @importId `123456/settings`: the server, then the word `settings`.
 */
export class ServerSettings extends resourceClass(serverSettings) {}
export type ServerSettingsArgs = ArgsOf<typeof serverSettings>;
