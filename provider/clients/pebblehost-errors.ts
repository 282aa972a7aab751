// What the game panel's failures mean, and what to do about each.
import { z } from "zod";
import { type HostkitError, readvised } from "../errors";
import { adviceFor, jsonOf, notTheApi, rejection } from "../http/scheme";
import type { HttpReply } from "../http/wire";
import { SUSPENDED } from "./pebblehost-advice";
import { textOrEmpty } from "./replies";

/** The one text that proves an id to be unknown. It is fixed in the panel's code, where the others are translated. */
export const NO_SUCH_ID = /could not be found on the server/i;

export const NOT_THE_PANEL =
  "Check pebblehost:baseUrl. For a panel that runs Multicraft, use the resources under pebblehost.multicraft.";
const AUTH_ADVICE =
  "Check pebblehost:token, and the addresses that it is limited to. A Multicraft key belongs in " +
  "pebblehost:multicraftKey, for the resources under pebblehost.multicraft.\n" +
  "After a change of token, refresh and destroy use the old one until you run `pulumi up` or pass --run-program.";
const NO_ACCESS =
  "The server may still exist, but the token's account has no access to it, so it stays in state. Its owner can give the access back.";

/** The panel sends these refusals as server errors, but a retry cannot help. Each matches the error's code or text. */
const REFUSALS_AS_FAULTS = [
  [
    /DatabaseClientFeatureNotEnabled/,
    "The host has switched databases off for its customers. Only the host can change that.",
  ],
  [
    /DataValidation.*username/s,
    "The panel cannot make an account for this address, as for any that starts with _. Ask the host to make it, or use another address.",
  ],
  [/must be online/i, "The server is stopped. Start it first."],
] as const;
const ADVICE = [
  [
    /AutoAllocationNotEnabled/,
    "The host has switched off adding ports. Ask the host for one, and adopt it with the import option.",
  ],
  [/NoAutoAllocationSpace/, "The host has no free port to hand out, or has set no range of them. Ask the host."],
  [/NoSuitableDatabaseHost/, "The host has no database server for this machine. Ask the host."],
  [
    /FileSizeTooLarge/,
    "The panel shows no file over 4 MiB, so it cannot be compared. Shrink it, or send it with a Folder.",
  ],
  [/not enough disk space/i, "The server's disk is full. Delete files that it does not need, or get a larger plan."],
  [/more than \d+ tasks/i, "That is the panel's limit for one schedule. Split the tasks over two."],
  [/backup limit is set to 0/i, "The server's plan has no backups. Remove the backup task, or ask the host for some."],
  [/suspended/i, SUSPENDED],
  [/installation/i, "The server is still being installed. Run the command again when the panel shows it as ready."],
  [/restoring|transferred|maintenance/i, "The server takes no requests meanwhile. Run the command again afterwards."],
  [/does not exist on this server/i, NO_ACCESS],
  [/unauthorized/i, "The token's account lacks this permission on the server. Its owner can grant it."],
  [/primary allocation/i, "Make another allocation the primary one in the panel first."],
  [/limit|too many/i, "The server has reached a limit of its plan. Remove something, or ask the host to raise it."],
] as const;
const PEBBLEHOST_ONLY = /^\/servers\/[^/]+\/(firewall|minecraft\/players|settings\/(subdomain|timezone))$/;

const failure = z.object({ errors: z.array(z.object({ code: textOrEmpty, detail: textOrEmpty })).min(1) });

export function errorOf(reply: HttpReply, path: string): HostkitError {
  const { status } = reply;
  if (status === 413)
    return rejection(
      "refused",
      "HTTP 413",
      "The panel's web server takes no file this large. Send it by SFTP, and exclude it.",
      status,
    );
  const pageAdvice = status < 500 ? NOT_THE_PANEL : undefined;
  const errors = failure.safeParse(jsonOf(reply, pageAdvice)).data?.errors;
  if (!errors) return notTheApi(reply, pageAdvice);
  const words = errors.map(({ code, detail }) => detail || code).join(" ");
  const coded = `${errors.map(({ code }) => code).join(" ")} ${words}`;
  if (status === 401 || (status === 403 && /IP address|application API key/i.test(words)))
    return rejection("auth", words, AUTH_ADVICE, status);
  const final = adviceFor(coded, REFUSALS_AS_FAULTS, "");
  if (final) return rejection("refused", words, final, status);
  if (status >= 500)
    return rejection(
      "garbled",
      words,
      "The panel, or the machine that runs the server, has a fault. Try again shortly.",
      status,
    );

  const untold = status === 404 && !NO_SUCH_ID.test(words);
  const error = rejection(
    "refused",
    words,
    adviceFor(
      coded,
      ADVICE,
      untold && /^\/servers\/[^/]+$/.test(path) ? NO_ACCESS : "Check the arguments against the panel.",
    ),
    status,
  );
  if (status !== 404 || !(/^The route /.test(words) || PEBBLEHOST_ONLY.test(path))) return error;
  const advice = "This panel or server lacks that feature. It is PebbleHost's own, and not part of Pterodactyl.";
  return readvised(error, advice, { lacking: "a feature that this panel or server does not have" });
}
