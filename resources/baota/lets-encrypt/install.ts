import type { BaotaClient } from "../../../provider/clients/baota";
import { HostkitError } from "../../../provider/errors";
import { RemoteFiles } from "../files/remote-files";
import type { SiteRow } from "../sites/sites";

const STORE = "/www/server/panel/vhost/ssl";
const PAIR = ["fullchain.pem", "privkey.pem"];

/**
 * Installs the certificate that lies in a folder of the server. `SetSSL` would write the key to the panel's request
 * log, so it passes through the panel's store of certificates instead, and is never sent.
 */
export async function installFrom(api: BaotaClient, site: SiteRow, folder: string): Promise<void> {
  const files = new RemoteFiles(api);
  const certName = `hostkit-${site.id}`;
  try {
    await files.copy(folder, `${STORE}/${certName}`, { bytes: 0, files: PAIR.length });
    const [originals, copies] = await Promise.all([files.list(folder), files.list(`${STORE}/${certName}`)]);
    // The panel does not report a failed copy, and would then replace the site's file with an empty one.
    if (!PAIR.every((name) => copies?.get(name)?.size && copies.get(name)?.size === originals?.get(name)?.size)) {
      throw new HostkitError(
        "refused",
        `The certificate in ${folder} could not be copied, so it was not installed.\nCheck that the server's disk has room.`,
      );
    }
    await api.send("ssl/SetCertToSite", { siteName: site.name, certName });
  } finally {
    // A failure is ignored: the leftover copy is as safe as the original, and the next install removes it.
    await api.send("ssl/RemoveCert", { certName }).catch(() => undefined);
  }
}
