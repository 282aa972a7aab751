import { z } from "zod";
import { multicraftApi, type MulticraftClient } from "../../../provider/clients/multicraft";
import { under } from "../../../provider/clients/php-replies";
import { defineObject, inPlace, oneOf, type Place, reference, replaces } from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { onServer, serverArgument } from "./server";

const NO_ACCESS = "";

const userId = reference.refine(
  (typed) => /^[1-9]\d*$/.test(typed),
  "must be the user's number, such as 654321: the API cannot look up a name or an address",
);

function setMode(api: MulticraftClient, server: Place, user: string, mode: string): Promise<unknown> {
  return api.send("setUserFtpAccess", { user_id: user, server_id: server.id, mode });
}

const ftpAccess = defineObject({
  type: "pebblehost/multicraft:FtpAccess",
  api: multicraftApi,
  evidence: "vendor docs",
  inputs: {
    /** The server's number, such as `123456`, or its name. */
    server: serverArgument,
    /** The number of a user who has registered on the panel. */
    userId: replaces(userId),
    /** `ro` lets them read the server's files, and `rw` also change them. */
    mode: inPlace(oneOf("ro", "rw")),
  },
  parent: onServer,
  identity: ["userId"],

  // No method tells who has access.
  async find(api, server, id) {
    const params = { user_id: id, server_id: server.id };
    const mode = await api
      .send("getUserFtpAccess", params, under("mode", z.string().nullable()))
      .catch((error: unknown) => {
        // A user who was deleted has no access.
        if (!isKind(error, "refused") || !/^user not found/i.test(error.details.words ?? "")) throw error;
      });
    return mode ? { id, userId: id, mode } : undefined;
  },

  async create(api, { userId, mode }, { parent }) {
    await setMode(api, parent, userId, mode);
    return userId;
  },

  async converge(api, { id }, { mode }, { changed, parent }) {
    if (changed("mode")) await setMode(api, parent, id, mode);
  },

  delete: (api, { id }, { parent }) => setMode(api, parent, id, NO_ACCESS),
});

/**
 * Another user's FTP access to a Multicraft server. Deleting it ends the access.
 *
 * @example
 * ```ts
 * new pebblehost.multicraft.FtpAccess("builder", { server: 123456, userId: 789, mode: "ro" });
 * ```
 *
 * @importId `123456/789`: the server, then the user's number.
 */
export class FtpAccess extends resourceClass(ftpAccess) {}
export type FtpAccessArgs = ArgsOf<typeof ftpAccess>;
