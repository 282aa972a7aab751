// The certificates that the panel keeps by name, apart from any site.
import { removeTree } from "../disk/tree";
import type { Place } from "../disk/place";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { removeWhere } from "../state";

function folderOf(panel: Panel, params: Params): Place {
  return panel.disk.at(`/www/server/panel/vhost/ssl/${params.text("certName").replace("*.", "")}`);
}

const absent = (panel: Panel): Outcome => panel.err("证书不存在!", "Certificate does NOT exist!");

function setCertToSite(panel: Panel, params: Params): object {
  const [folder, siteName] = [folderOf(panel, params), params.text("siteName")];
  if (!folder.exists()) return absent(panel);
  const [key, csr] = [folder.child("privkey.pem").text(), folder.child("fullchain.pem").text()];
  removeWhere(panel.state.certificates, (certificate) => certificate.siteName === siteName);
  panel.state.certificates.push({ siteName, key, csr });
  Object.assign(panel.vhost(siteName) ?? {}, { ssl: true });
  panel.nginx.reload();
  return { ...panel.ok("SSL开启成功!"), ...(panel.isBt && { csr, key }) };
}

async function removeCert(panel: Panel, params: Params): Promise<Outcome> {
  const folder = folderOf(panel, params);
  if (!folder.exists()) return absent(panel);
  panel.passToShell("RemoveCert", params.text("certName"));
  await removeTree(folder);
  return panel.ok("证书已删除!", "Certificate deleted!");
}

export const certificateStoreActions: Actions = { writes: { SetCertToSite: setCertToSite, RemoveCert: removeCert } };
