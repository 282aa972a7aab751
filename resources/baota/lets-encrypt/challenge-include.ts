// The panel answers the CA's challenge from a file that the site's nginx config includes before proxies and redirects.
// aaPanel adds the include at a site's first order, but refuses that order if the site has a proxy or a redirect.
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { text } from "../../../provider/clients/replies";
import type { Waiter } from "../../../provider/declaration";
import { isKind, outcomeUnknown } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { RemoteFiles } from "../files/remote-files";

const NGINX = "/www/server/panel/vhost/nginx";
const INCLUDED = /^\s*include\s+\/www\/server\/panel\/vhost\/nginx\/well-known\//m;
/** The start of the SSL section, before which the panel looks for the line. */
const SSL_SECTION = /^(?:[ \t]*#.*\n)?[ \t]*#error_page 404\/404\.html;/m;

/** The panels' messages when they refuse an order because the include is missing. */
export const NEEDS_INCLUDE =
  /反向代理|重定向|强制HTTPS|SITE_SSL_ERR_301|reverse proxy enabled|301 Redirect|enabled redirection|mandatory HTTPS/i;

const config = z.object({ data: z.string(), st_mtime: text });

/** Adds the line as the panel would. Returns false if it is there already, or the config is not the panel's. */
export async function addChallengeInclude(api: BaotaClient, siteName: string, run: Waiter): Promise<boolean> {
  const files = new RemoteFiles(api);
  const [path, answers] = [`${NGINX}/${siteName}.conf`, `${NGINX}/well-known/${siteName}.conf`];
  let seen = (await files.readText(path)) ?? "";
  if (INCLUDED.test(seen) || !SSL_SECTION.test(seen)) return false;
  if ((await files.readText(answers)) === undefined) await files.writeText(answers, "");
  const section = `    #CERT-APPLY-CHECK--START\n    include ${answers};\n    #CERT-APPLY-CHECK--END\n`;

  const save = async (): Promise<boolean> => {
    // The panel refuses to overwrite a newer file, but compares whole seconds, so the file must be a second old.
    await time.sleep(1100);
    const { data, st_mtime } = await api.send("files/GetFileBody", { path }, config);
    const unchanged = data === seen;
    seen = data;
    if (INCLUDED.test(data)) return true;
    if (!unchanged) return false;
    try {
      const edited = data.replace(SSL_SECTION, (start) => section + start);
      await api.send("files/SaveFileBody", { path, data: edited, encoding: "utf-8", st_mtime });
      return true;
    } catch (error) {
      if (outcomeUnknown(error) || (isKind(error, "refused") && (await files.readText(path)) !== data)) return false;
      throw error;
    }
  };
  return run.waitFor(`the nginx config of ${siteName} to stop changing`, save, { seconds: 120 });
}
