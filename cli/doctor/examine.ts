import type { Account, Accounts } from "../../provider/apply/account";
import type { Declaration } from "../../provider/declaration/declaration";
import { displayType } from "../../provider/declaration/values";
import { HostkitError, isKind, lackedBy, messageOf } from "../../provider/errors";
import { type ApiKind, type Config, findSettings } from "../../provider/settings";
import { explore } from "../account";

export interface Finding {
  /** `settings`, `connection`, `tls`, `credentials`, `clock`, `scopes`, or a resource type. */
  check: string;
  result: "ok" | "warning" | "failed" | "skipped";
  detail: string;
  /** The structure of a reply that did not fit, without its values. */
  shape?: string;
}

/** A list is tried in this many zones, servers or sites. */
const SAMPLED_PLACES = 3;
const TOLERATED_SKEW_SECONDS = 30;

const ok = (check: string, detail: string): Finding => ({ check, result: "ok", detail });

function failed(check: string, error: unknown): Finding {
  return {
    check,
    result: "failed",
    detail: messageOf(error),
    shape: error instanceof HostkitError ? error.details.shape : undefined,
  };
}

function transportFinding(kind: ApiKind, config: Config): Finding {
  const settings = findSettings(kind, config);
  const address = Object.entries(settings).find(([key]) => kind.settings[key]?.role === "address")?.[1].value ?? "";
  if (/^http:\/\/(localhost|127\.0\.0\.1|\[::1\])([:/]|$)/i.test(address)) return ok("tls", "not used, on loopback");
  if (/^http:/i.test(address))
    return {
      check: "tls",
      result: "warning",
      detail: "Plain HTTP: anyone on the way can reuse your calls. Turn HTTPS on.",
    };
  if (settings.fingerprint) return ok("tls", "the certificate is the pinned one");
  if (!/^(true|yes|1)$/i.test(settings.insecure?.value ?? "")) return ok("tls", "the certificate is trusted");
  return {
    check: "tls",
    result: "warning",
    detail: `Any certificate is accepted. Set ${kind.namespace}:fingerprint instead of insecure.`,
  };
}

function clockFinding(kind: ApiKind, { api }: Account): Finding {
  if (api.clockSkewMs === undefined)
    return { check: "clock", result: "skipped", detail: "the server does not tell its time" };
  const seconds = Math.round(Math.abs(api.clockSkewMs) / 1000);
  if (seconds <= TOLERATED_SKEW_SECONDS) return ok("clock", `within ${TOLERATED_SKEW_SECONDS} s of the server's`);
  const detail = `This machine is ${seconds} s ${api.clockSkewMs > 0 ? "behind" : "ahead of"} the server. Set its clock, such as with NTP.`;
  return { check: "clock", result: kind.signsTime ? "failed" : "warning", detail };
}

/** One call shows how far a request gets: to the server, through TLS, and past the credentials. */
async function accessFindings(
  kind: ApiKind,
  config: Config,
  account: Account,
): Promise<[Finding[], admitted: boolean]> {
  const reached = [ok("connection", "the API answers"), transportFinding(kind, config)];
  try {
    const { summary, lacking } = await kind.identify(account.api);
    const scopes: Finding = lacking?.length
      ? {
          check: "scopes",
          result: "warning",
          detail: `The key lacks ${lacking.join(", ")}. Add those that your resources need.`,
        }
      : ok("scopes", lacking ? "all that the resources need" : "the API does not tell them; the reads below try them");
    return [[...reached, ok("credentials", summary), clockFinding(kind, account), scopes], true];
  } catch (error) {
    if (isKind(error, "tls")) return [[failed("tls", error)], false];
    if (isKind(error, "unreachable", "garbled")) return [[failed("connection", error)], false];
    return [[...reached, failed("credentials", error), clockFinding(kind, account)], !isKind(error, "auth")];
  }
}

async function listFinding(declaration: Declaration, account: Account): Promise<Finding> {
  const check = displayType(declaration.type);
  const explorer = explore(declaration, account);
  try {
    const limits = (await declaration.limits?.(account.api)) ?? [];
    if (limits.length > 0) return { check, result: "warning", detail: limits.join("\n") };
    const places = await explorer.places();
    const noun = declaration.parent?.is.noun;
    if (places.length === 0) return { check, result: "skipped", detail: `there is no ${noun} to look in` };
    let count = 0;
    const lacks: unknown[] = [];
    const skip = (error: unknown): [] => {
      if (!lackedBy(error)) throw error;
      lacks.push(error);
      return [];
    };
    for (const place of places.slice(0, SAMPLED_PLACES)) {
      const listed = await explorer.list(place).catch(skip);
      const sample = listed.find(({ vendorCreated }) => !vendorCreated);
      if (sample) await explorer.inspect(place, sample.id);
      count += listed.filter(({ vendorCreated }) => !vendorCreated).length;
    }
    if (lacks.length === Math.min(places.length, SAMPLED_PLACES)) throw lacks[0];
    return ok(
      check,
      `readable; discover would find ${count}${places.length > SAMPLED_PLACES ? ` in the first ${SAMPLED_PLACES} of ${places.length} (${noun})` : ""}`,
    );
  } catch (error) {
    const lacking = lackedBy(error);
    return lacking ? { check, result: "skipped", detail: `it needs ${lacking}` } : failed(check, error);
  }
}

export async function* examine(
  kind: ApiKind,
  declarations: Declaration[],
  config: Config,
  accounts: Accounts,
): AsyncGenerator<Finding> {
  let account: Account;
  try {
    account = accounts.of(kind, config);
  } catch (error) {
    return yield failed("settings", error);
  }
  const sources = Object.entries(findSettings(kind, config)).map(([key, { source }]) => `${key} from ${source}`);
  yield ok("settings", sources.join("\n"));

  const [findings, admitted] = await accessFindings(kind, config, account);
  yield* findings;
  for (const declaration of admitted ? declarations : []) yield await listFinding(declaration, account);
}
