import { raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import type { Redirect } from "../rows";
import { removeWhere } from "../state";
import { configRefusal } from "./system";

function redirectFrom(panel: Panel, params: Params): Redirect {
  return {
    sitename: params.text("sitename"),
    redirectname: params.text("redirectname"),
    domainorpath: params.text("domainorpath"),
    redirectdomain: params.list("redirectdomain").map(String),
    redirectpath: params.text("redirectpath"),
    tourl: panel.isBt ? params.text("tourl").replace(/\/$/, "") : params.text("tourl"),
    redirecttype: params.text("redirecttype"),
    holdpath: params.integer("holdpath"),
    type: params.integer("type"),
  };
}

function redirectsOf(panel: Panel, params: Params): Redirect[] {
  const sitename = params.text("sitename");
  return panel.state.redirects.filter((redirect) => redirect.sitename === sitename);
}

function namedRedirect(panel: Panel, params: Params): Redirect | undefined {
  return redirectsOf(panel, params).find((redirect) => redirect.redirectname === params.text("redirectname"));
}

/** The path, or the domains, that a redirect takes visitors away from. */
function sourcesOf(redirect: Redirect): string[] {
  return redirect.domainorpath === "path" ? [redirect.redirectpath].filter(Boolean) : redirect.redirectdomain;
}

function refusalOf(panel: Panel, redirect: Redirect, others: Redirect[]): Outcome | undefined {
  const vhost = panel.vhost(redirect.sitename) ?? raise("no such vhost");
  const nameBytes = Buffer.byteLength(redirect.redirectname);
  if (nameBytes < 3 || nameBytes > 15)
    return panel.err("名称必须大于3小于15个字符串", "The name must be 3 to 15 characters long");
  if (others.some((other) => other.redirectname === redirect.redirectname)) {
    return panel.err("指定重定向名称已存在", "Specified redirect name already exists");
  }
  const sources = sourcesOf(redirect);
  if (sources.length === 0) return panel.err("请选择重定向域名或路径", "Please choose a domain or path to redirect");
  if (others.flatMap(sourcesOf).some((source) => sources.includes(source))) {
    return panel.err("重定向域名或路径已存在", "The redirected domain or path already exists");
  }
  const [, host, path = ""] = /^https?:\/\/([\w-]+(?:\.[\w-]+)+)(?::\d+)?([/?#].*)?$/.exec(redirect.tourl) ?? [];
  if (!host) return panel.err("目标URL格式不对", "The target URL is invalid");
  if (sources.includes(host) || (vhost.serverNames.includes(host) && sources.includes(path))) {
    return panel.err("目标URL与重定向来源一致", "The target URL is the same as what is redirected");
  }
  return configRefusal(panel);
}

function createRedirect(panel: Panel, params: Params): Outcome {
  const redirect = redirectFrom(panel, params);
  const refusal = refusalOf(panel, redirect, redirectsOf(panel, params));
  if (refusal) return refusal;
  panel.state.redirects.push(redirect);
  panel.nginx.reload();
  return panel.ok("创建成功", "Successfully created file!");
}

function modifyRedirect(panel: Panel, params: Params): Outcome | null {
  const [wanted, redirect] = [redirectFrom(panel, params), namedRedirect(panel, params)];
  if (!redirect) return null;
  const refusal = refusalOf(
    panel,
    wanted,
    redirectsOf(panel, params).filter((other) => other !== redirect),
  );
  if (refusal) return refusal;
  Object.assign(redirect, wanted);
  panel.nginx.reload();
  return panel.ok("修改成功", "Successfully modified");
}

function deleteRedirect(panel: Panel, params: Params): Outcome | null {
  const redirect = namedRedirect(panel, params);
  if (!redirect) return null;
  removeWhere(panel.state.redirects, (other) => other === redirect);
  panel.nginx.reload();
  return panel.deleted();
}

export const redirectActions: Actions = {
  reads: { GetRedirectList: redirectsOf },
  writes: { CreateRedirect: createRedirect, ModifyRedirect: modifyRedirect, DeleteRedirect: deleteRedirect },
};
