import { z } from "zod";
import { dedicatedApi, type PebblehostDedicatedClient } from "../../../provider/clients/pebblehost-dedicated";
import {
  consentToDataLoss,
  defineObject,
  ignoringCase,
  local,
  parsedBy,
  reference,
  replacesLosingData,
} from "../../../provider/declaration";
import { hostName, ipAddress, leniently } from "../../../provider/dns/names";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { digest } from "../../../provider/text/digest";
import { chosenPassword } from "../../shared/database";
import { writeDetails } from "./details";
import { installOnce, refuseUnlessDue } from "./install-once";
import { type DedicatedServer, onServer, readServer, refuseIfSuspended } from "./server";
import { findSystem, type OperatingSystem, systemMeaning } from "./systems";

const NEEDS_CONSENT = "must be true, because an install wipes every disk of the server";

interface InstallPlan {
  server: DedicatedServer;
  system: OperatingSystem;
  ip: string;
  ipAsListed: string;
  /** The same arguments give the same id, by which a later run knows that this install has been requested. */
  id: string;
}

async function planInstall(
  api: PebblehostDedicatedClient,
  serverId: string,
  wanted: { os: string; hostname?: string; ip?: string; raid?: number; installVersion?: string },
): Promise<InstallPlan> {
  const system = await findSystem(api, wanted.os);
  const server = await readServer(api, serverId);
  refuseIfSuspended(server);
  const ip = wanted.ip ?? leniently(ipAddress, server.primaryIp);
  const addresses = [server.primaryIp, ...server.addresses.map((address) => address.ip)];
  const ipAsListed =
    addresses.find((address) => leniently(ipAddress, address) === ip) ??
    refuse(`${server.name} has no address ${ip}. It has: ${[...new Set(addresses)].join(", ")}.`);
  const id = digest([systemMeaning(system.name), wanted.hostname, ip, wanted.raid, wanted.installVersion], 12);
  return { server, system, ip, ipAsListed, id };
}

const osInstall = defineObject({
  type: "pebblehost/dedicated:OsInstall",
  api: dedicatedApi,
  evidence: "vendor docs",
  inputs: {
    /** The server's number, such as `123456`, or its name, such as `LON0001`. */
    server: replacesLosingData(reference, ignoringCase),
    /** The system's name, such as `Debian 12`, or its id. */
    os: replacesLosingData(reference, { unreadable: true, normalize: systemMeaning }),
    /** The host name that the new system gets. */
    hostname: replacesLosingData(parsedBy(hostName), { unreadable: true }),
    /** Which of the server's addresses it gets. By default, the primary one. */
    ip: replacesLosingData(parsedBy(ipAddress).optional(), { unreadable: true }),
    /** The RAID level. By default, PebbleHost decides. */
    raid: replacesLosingData(z.literal([0, 1]).optional(), { unreadable: true }),
    /** The password of root or Administrator. Only an install sets it: changing it later does not touch the machine. */
    password: local(chosenPassword(), { secret: true }),
    /** Any text or number. Each change of it installs the same system afresh. */
    installVersion: replacesLosingData(reference.optional(), { unreadable: true }),
    /** Allows an install, and so the loss of all that is on the server. Remove it once the install is done. */
    allowDataLoss: consentToDataLoss(),
  },
  parent: onServer,
  identity: { anonymous: [] },
  memo: { system: z.string().array() },
  timeoutMinutes: 180,

  review({ allowDataLoss }, { creating, given, problem }) {
    if (creating && (allowDataLoss === false || !given("allowDataLoss"))) problem("allowDataLoss", NEEDS_CONSENT);
  },

  // An install is always reported as found, because the next `up` would wipe the machine if it were reported gone.
  async find(api, server, id) {
    const { mark } = await readServer(api, server.id);
    return { id, stage: mark?.id === id ? mark.stage : undefined, overwritten: mark?.id !== id };
  },

  async supplement(_api, _listed, { memo }) {
    return { aka: { os: memo.system } };
  },

  async precheck(api, live, wanted, { parent, unknown }) {
    if (live) return;
    if (wanted.allowDataLoss !== true && !unknown("allowDataLoss")) refuse(`allowDataLoss ${NEEDS_CONSENT}.`);
    if (wanted.os === undefined) return;
    const { server, id } = await planInstall(api, parent.id, { ...wanted, os: wanted.os });
    if (!unknown("hostname", "ip", "raid", "installVersion")) refuseUnlessDue(server, id);
  },

  async create(api, wanted, run) {
    const { server, system, ip, ipAsListed, id } = await planInstall(api, run.parent.id, wanted);
    run.learn({ ip });
    run.memo.system = [system.id, system.name];
    const { hostname, password, raid } = wanted;
    await installOnce(api, run, server, id, { reload_id: system.id, hostname, ip: ipAsListed, password, raid });
    return id;
  },

  async converge(api, { id, stage }, { password }, run) {
    if (stage === "requested") await writeDetails(api, run, { mark: { id, stage: "started" } });
    if (run.phase === "update" && password !== run.prior.password) {
      run.progress("the new password is only recorded. Set it on the machine yourself");
    }
    await run.waitFor("the install to finish", async () => !(await readServer(api, run.parent.id)).installing);
  },

  async delete(api, { stage }, run) {
    if (stage) await writeDetails(api, run, { mark: null });
  },
});

/**
 * Installs an operating system on a dedicated server, **wiping its disks**. It is requested once: a line in the server's
 * notes keeps any later run from repeating it. Deleting it removes that line and leaves the machine as it is.
 *
 * @example
 * ```ts
 * new pebblehost.dedicated.OsInstall("debian", {
 *   server: 123456,
 *   os: "Debian 12",
 *   hostname: "game1.example.com",
 *   password: new pulumi.Config().requireSecret("rootPassword"),
 *   allowDataLoss: true, // This wipes the disks. Remove the line once the system is installed.
 * });
 * ```
 *
 * @importId `123456/3f9a1c0b7d2e`: the server, then the code in the line that the install left in its notes.
 */
export class OsInstall extends resourceClass(osInstall) {}
export type OsInstallArgs = ArgsOf<typeof osInstall>;
