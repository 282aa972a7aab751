import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { text } from "../../../provider/clients/replies";
import { refuse } from "../../../provider/errors";
import { phpNumber } from "../../shared/php";

/** `8.2` for the panel's `82`, and `static` for its `00`. */
export function phpVersion(typed: string): string {
  const version = typed.trim().replace(/^php[ -]?/i, "");
  if (/^(static|00?)$/i.test(version)) return "static";
  return phpNumber(version, ', or "static"');
}

/** The panel would accept a version that is not installed, and break nginx for every site. */
export async function installedPhp(api: BaotaClient, php: string): Promise<string> {
  if (php === "static") return "00";
  const installed = (await api.send("site/GetPHPVersion", {}, z.array(z.object({ version: text })))).map(
    ({ version }) => version,
  );
  const code = php.replace(".", "");
  const choices = installed.filter((version) => /^\d\d$/.test(version)).map(phpVersion);
  return installed.includes(code)
    ? code
    : refuse(`PHP ${php} is not installed on the panel. It has: ${choices.join(", ")}.`);
}

export async function readPhp(api: BaotaClient, siteName: string): Promise<string> {
  const { phpversion } = await api.send("site/GetSitePHPVersion", { siteName }, z.object({ phpversion: text }));
  return /^\d\d$/.test(phpversion) ? phpVersion(phpversion) : phpversion.toLowerCase();
}
