// Turns the lifecycle rows into ones that are safe on a real account.
import { declarationOf } from "../../resources/registry";
import type { Row } from "../support/row";

const NAMES = ["name", "username", "slug", "email", "domain", "domains", "aliases"];

/** Why a row must not run on a real account, if it must not. */
export function reasonToSkip(row: Row, disruptive = false) {
  if (row.disruptive) return disruptive ? undefined : `${row.disruptive}, and --disruptive was not given`;
  return (
    row.notLive ?? (declarationOf(row.type).kind === "setting" ? "it changes something that exists already" : undefined)
  );
}

function prefixedArgs(type: string, args, inOurOwnPlace: boolean, prefix: string, server: string | undefined) {
  const mark = (value) => {
    if (Array.isArray(value)) return value.map(mark);
    return typeof value === "string" ? value.replace(/^(\*\.)?/, `$1${prefix}`) : value;
  };
  const rewrite = (key, value) => {
    if (key === "server") return server;
    if (key === "address") return value.replace(/^(https?:\/\/)?/, `$1${prefix}`);
    // A record's name and a URL's path only mean something inside the zone or site, which has the prefix.
    if (key === "path" && !inOurOwnPlace) return value?.replace(/[^/]+\/?$/, `${prefix}$&`);
    return NAMES.includes(key) && !(key === "name" && type.endsWith("DnsRecord")) ? mark(value) : value;
  };
  return Object.fromEntries(Object.entries(args).map(([key, value]) => [key, rewrite(key, value)]));
}

export function forLiveAccount(written: Row, prefix: string, server: string | undefined): Row {
  const row = { ...written, ...written.onLive };
  const ours = (type, args) => Boolean(args[declarationOf(type).parent?.argument]?.$ref);
  const own = (args) => args && prefixedArgs(row.type, args, ours(row.type, row.create.args), prefix, server);
  const stage = (given) => given && { ...given, args: own(given.args) };
  return {
    ...row,
    needs: row.needs?.map((step) => ({
      ...step,
      args: prefixedArgs(step.type, step.args, ours(step.type, step.args), prefix, server),
    })),
    create: stage(row.create),
    update: stage(row.update),
    replace: stage(row.replace),
    drift: own(row.drift),
  };
}
