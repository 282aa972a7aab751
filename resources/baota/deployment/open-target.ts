import { excluding } from "../../../provider/bundle/exclude";
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Waiter } from "../../../provider/declaration";
import { RemoteFiles } from "../files/remote-files";
import { Shell } from "../server/shell";
import type { SitePlace } from "../sites/sites";
import { stateFolderOf } from "./layout";
import type { Target } from "./target";

export function targetOf(
  api: BaotaClient,
  run: Waiter & { parent: SitePlace; memo: { begun?: string[] } },
  exclude: string[] = [],
): Target {
  const files = new RemoteFiles(api);
  const shell = new Shell(api, files, run, `${stateFolderOf(run.parent)}/jobs`);
  return { api, files, shell, site: run.parent, run, excluded: excluding(exclude), begun: run.memo.begun };
}
