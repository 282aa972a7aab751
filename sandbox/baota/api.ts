import type { Reply, Request, Simulator } from "../core/simulator";
import { acmeActions } from "./acme/orders";
import { archiveActions } from "./actions/archives";
import { backupActions } from "./actions/backups";
import { certificateStoreActions } from "./actions/certificate-store";
import { certificateActions } from "./actions/certificates";
import { commandActions } from "./actions/commands";
import { cronActions } from "./actions/cron";
import { databaseActions } from "./actions/databases";
import { deletionActions } from "./actions/deletion";
import { documentRootActions } from "./actions/document-root";
import { domainActions } from "./actions/domains";
import { editorActions } from "./actions/editor";
import { download, fileReadActions } from "./actions/file-reads";
import { fileWriteActions } from "./actions/file-writes";
import { ftpActions } from "./actions/ftp";
import { projectActions, projectRouteRefusal } from "./actions/projects";
import { proxyActions } from "./actions/proxies";
import { redirectActions } from "./actions/redirects";
import { siteActions } from "./actions/sites";
import { systemActions, taskActions } from "./actions/system";
import { tableActions } from "./actions/tables";
import { uploadActions } from "./actions/upload";
import { isPanelException } from "./exception";
import { firewallActions, portRuleActions } from "./firewall/actions";
import { hiddenError, refusal } from "./gate";
import type { Actions, Handler, Outcome, Panel } from "./panel";
import { Params } from "./params";
import { md5 } from "./text";

const MODULES: Record<string, Actions[]> = {
  system: [systemActions],
  data: [tableActions],
  files: [
    uploadActions,
    archiveActions,
    fileWriteActions,
    deletionActions,
    editorActions,
    fileReadActions,
    commandActions,
  ],
  "project/other": [projectActions],
  "project/go": [projectActions],
  task: [taskActions],
  site: [
    siteActions,
    documentRootActions,
    domainActions,
    backupActions,
    certificateActions,
    proxyActions,
    redirectActions,
  ],
  database: [databaseActions],
  ftp: [ftpActions],
  crontab: [cronActions],
  acme: [acmeActions],
  ssl: [certificateStoreActions],
  firewall: [firewallActions],
  "firewall/com": [portRuleActions],
};

const ROUTES = new Map<string, { handler: Handler; write: boolean }>();
for (const [module, groups] of Object.entries(MODULES)) {
  for (const { reads = {}, writes = {} } of groups) {
    for (const [name, handler] of Object.entries({ ...reads, ...writes })) {
      ROUTES.set(`${module}/${name}`, { handler, write: name in writes });
    }
  }
}

const NOT_ON_AA = ["upload_files_exists", "SetUser", "InputBackup"];
const NOT_ON_LEGACY = ["upload_files_exists", "GetDirNew"];

/** The panel's port: routes a request through the gate to its action. */
export class PanelApi implements Simulator {
  private readonly parsed = new WeakMap<Request, Params>();
  private readonly writesInFlight = new Set<Promise<unknown>>();

  constructor(private readonly panel: Panel) {}

  describe(request: Request): { action: string; write: boolean } {
    const { module, action = module } = this.targetOf(request);
    return { action, write: ROUTES.get(`${module}/${action}`)?.write ?? false };
  }

  async handle(request: Request): Promise<Reply> {
    const reply = await this.route(request).catch((error: unknown) => {
      if (isPanelException(error)) return hiddenError(this.panel, request);
      throw error;
    });
    const cookie = `${md5("session")}${request.url.protocol === "https:" ? "_ssl" : ""}=sandbox; HttpOnly; Path=/`;
    return {
      ...reply,
      headers: { ...reply.headers, "set-cookie": cookie, ...(this.panel.isBt && { server: "nginx" }) },
    };
  }

  async writesEnded(): Promise<void> {
    await Promise.allSettled(this.writesInFlight);
  }

  private async route(request: Request): Promise<Reply> {
    const { panel } = this;
    const { module, action = "" } = this.targetOf(request);
    if (request.method !== "POST" && request.method !== "GET") {
      return { status: panel.isBt ? 404 : 500, headers: { "content-type": "text/plain" } };
    }
    const isDownload = module === "download" && request.method === "GET";
    if (!isDownload && !Object.hasOwn(MODULES, module)) return hiddenError(panel, request);
    const params = this.paramsOf(request);
    const refused = refusal(panel, request, params);
    if (refused) return refused;

    const hasPortRules = panel.dialect.firewallApi !== "none" && (panel.isBt || params.isV2);
    if (module === "firewall/com" && !hasPortRules) return hiddenError(panel, request);

    await panel.tasks.catchUp();
    if (isDownload)
      return (
        (await download(panel, params, request.headers.range)) ??
        jsonReply(panel.err("指定文件不存在!", "File not exists"))
      );
    if (module === "site" && request.method === "GET") {
      return { status: 200, headers: { "content-type": "text/html" }, body: "<!doctype html><title>Websites</title>" };
    }
    const value = await this.act(module, action, params);
    return jsonReply(params.isV2 ? this.inV2Envelope(value) : value);
  }

  private async act(module: string, action: string, params: Params): Promise<unknown> {
    const { panel } = this;
    const isAbsent =
      (!panel.isBt && NOT_ON_AA.includes(action)) || (panel.dialect.legacy && NOT_ON_LEGACY.includes(action));
    const route = ROUTES.get(`${module}/${action}`);
    const refused = module.startsWith("project/") && projectRouteRefusal(panel, module, action, params.isV2);
    if (refused) return refused;
    if (!route || isAbsent) return panel.err("指定参数无效!", "Specific parameters are invalid!");
    if (params.optional("path")?.includes("./")) return panel.err("不安全的路径", "Unsafe path");
    if (!route.write) return route.handler(panel, params);

    const write = panel.giveWay().then(() => route.handler(panel, params));
    this.writesInFlight.add(write);
    panel.state.peakWritesInFlight = Math.max(panel.state.peakWritesInFlight, this.writesInFlight.size);
    return write.finally(() => this.writesInFlight.delete(write));
  }

  private inV2Envelope(value: unknown): unknown {
    const fields: Partial<Outcome> = typeof value === "object" ? { ...value } : {};
    if ("timestamp" in fields) return value;
    return "msg" in fields
      ? this.panel.v2Envelope(fields.status ? 0 : -1, fields.msg)
      : this.panel.v2Envelope(0, value);
  }

  /** The newer routes, such as `firewall/com/set_port_rule`, have their action in the path. */
  private targetOf(request: Request): { module: string; action: string | undefined } {
    const path = request.url.pathname.replace(this.panel.isBt ? /^\// : /^\/(v2\/)?/, "");
    const [, module = path, action = this.paramsOf(request).optional("action")] =
      /^(\w+\/\w+)\/(\w+)$/.exec(path) ?? [];
    return { module, action };
  }

  private paramsOf(request: Request): Params {
    const params = this.parsed.get(request) ?? new Params(request, !this.panel.isBt);
    this.parsed.set(request, params);
    return params;
  }
}

function jsonReply(value: unknown): Reply {
  return { status: 200, headers: { "content-type": "application/json; charset=utf-8" }, body: JSON.stringify(value) };
}
