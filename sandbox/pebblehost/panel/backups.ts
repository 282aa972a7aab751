// Upstream's backups, as records only: no archive is made, and a restore changes no file.
import { createHash, randomUUID } from "node:crypto";
import { insert, where } from "../../core/records";
import { EarlyReply, json } from "../../core/simulator";
import {
  type Call,
  childOf,
  errorReply,
  fail,
  isPelican,
  type Item,
  type Panel,
  timestamp,
  upstreamOnly,
} from "./call";
import { signedAddress } from "./node";
import { reachNode } from "./node-errors";
import { pageOf } from "./paging";
import { signalPower } from "./power";
import type { Backup, GameServer } from "./state";
import { waitFor } from "./throttle";
import { isTrue, validate } from "./validation";

export function backupLimit({ limits }: GameServer): number {
  return limits.backups ?? 3;
}

export function linesOf(text: unknown): string[] {
  return String(text ?? "")
    .split("\n")
    .filter((line) => line.trim() !== "");
}

/** At the limit, a schedule's backup pushes out the oldest that is not locked. Any other is refused. */
export function takeBackup(panel: Panel, server: GameServer, at: number, wanted: Partial<Backup>): Backup {
  const waitSeconds = waitFor(panel, `${server.id} backup`, at, 2, 10);
  if (waitSeconds > 0) {
    const detail = "Only 2 backups may be generated within a 600 second span of time.";
    const reply = errorReply(429, "TooManyRequestsHttpException", detail);
    throw new EarlyReply({ ...reply, headers: { ...reply.headers, "retry-after": String(waitSeconds) } });
  }
  const limit = backupLimit(server);
  if (server.backups.size >= limit) {
    const [oldest] = where(server.backups, ({ locked }) => !locked);
    if (!oldest || !wanted.scheduled || limit === 0) {
      const detail = `Cannot create a new backup, this server has reached its limit of ${limit} backups.`;
      fail(400, "TooManyBackupsException", detail);
    }
    server.backups.delete(oldest.id);
  }
  const name = `Backup at ${timestamp(at).slice(0, 19).replace("T", " ")}`;
  const times = { createdAt: at, completesAt: at + panel.world.asyncMs };
  const plain = { id: randomUUID(), name, ignored: [], locked: false, scheduled: false };
  return insert(server.backups, { ...plain, ...times, ...wanted });
}

function backupOf(call: Call): Backup {
  return childOf(call, (server) => server.backups);
}

function backupItem({ panel }: Call, backup: Backup): Item {
  const done = panel.world.clock.now() >= backup.completesAt;
  const attributes = {
    uuid: backup.id,
    is_successful: done,
    is_locked: backup.locked,
    ...(isPelican(panel) && { is_scheduled: backup.scheduled }),
    name: backup.name,
    ignored_files: backup.ignored,
    checksum: done ? `sha1:${createHash("sha1").update(backup.id).digest("hex")}` : null,
    bytes: done ? 1024 : 0,
    created_at: timestamp(backup.createdAt),
    completed_at: done ? timestamp(backup.completesAt) : null,
  };
  return { object: "backup", attributes };
}

export const backupRoutes = upstreamOnly({
  "GET ~/backups": (call) => {
    const items = where(call.server.backups).map((backup) => backupItem(call, backup));
    const page = pageOf(call, items, 20, 50);
    return json({ ...page, meta: { backup_count: items.length, ...page.meta } });
  },
  "POST ~/backups": (call) => {
    const { panel, server, body } = call;
    validate(body, { name: "string|max:191", ignored: "string", is_locked: "boolean" });
    reachNode(call);
    const named = typeof body.name === "string" && { name: body.name };
    const wanted = { ...named, ignored: linesOf(body.ignored), locked: isTrue(body.is_locked) };
    return json(backupItem(call, takeBackup(panel, server, panel.world.clock.now(), wanted)));
  },
  "GET ~/backups/{id}": (call) => json(backupItem(call, backupOf(call))),
  "GET ~/backups/{id}/download": (call) => {
    const { id } = backupOf(call);
    return signedAddress(call, "GET /download/backup", () => ({ status: 200, body: id }));
  },
  "POST ~/backups/{id}/lock": (call) => {
    const backup = backupOf(call);
    backup.locked = !backup.locked;
    return json(backupItem(call, backup));
  },
  "POST ~/backups/{id}/restore": (call) => {
    const { panel, server } = call;
    backupOf(call);
    validate(call.body, { truncate: "required|boolean" });
    if (server.running) signalPower(panel, server, "stop", panel.world.clock.now());
    server.conflict = "restoring";
    panel.agenda.after(panel.world.asyncMs, () => delete server.conflict);
  },
  "DELETE ~/backups/{id}": (call) => {
    const { id, locked } = backupOf(call);
    if (locked) fail(400, "BackupLockedException", "Cannot delete a backup that is marked as locked.");
    call.server.backups.delete(id);
  },
});
