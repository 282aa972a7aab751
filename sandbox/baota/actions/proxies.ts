import { raise } from "../exception";
import { rewritePath } from "../nginx/paths";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import type { ReverseProxy } from "../rows";
import { removeWhere } from "../state";

const GLOBAL_PROXY_EXISTS =
  "A global reverse proxy already exists in the rewrite/nginx master configuration/vhost file";
const SPECIAL = /[?=&%$#@!~;,*^()[\]{}<>"'`]/;

function proxyFrom(params: Params): ReverseProxy {
  return {
    sitename: params.text("sitename"),
    proxyname: params.text("proxyname"),
    proxydir: params.text("proxydir"),
    proxysite: params.text("proxysite"),
    todomain: params.text("todomain"),
    type: params.integer("type"),
    cache: params.integer("cache"),
    cachetime: params.integer("cachetime"),
    advanced: params.integer("advanced"),
    subfilter: params.list("subfilter"),
  };
}

function proxiesOf(panel: Panel, params: Params): ReverseProxy[] {
  const sitename = params.text("sitename");
  return panel.state.proxies.filter((proxy) => proxy.sitename === sitename);
}

function namedProxy(panel: Panel, params: Params): ReverseProxy | undefined {
  return proxiesOf(panel, params).find((proxy) => proxy.proxyname === params.text("proxyname"));
}

function refusalOf(panel: Panel, proxy: ReverseProxy, others: ReverseProxy[]): Outcome | undefined {
  const nameBytes = Buffer.byteLength(proxy.proxyname);
  if (nameBytes < 3 || nameBytes > 40)
    return panel.err("名称必须大于3小于40个字符串", "The name must be 3 to 40 characters long");
  if (others.some((other) => other.proxyname === proxy.proxyname || other.proxydir === proxy.proxydir)) {
    return panel.err(
      "指定反向代理名称或代理文件夹已存在",
      "Specified reverse proxy name or proxy folder already exists",
    );
  }
  if (others.some((other) => other.advanced !== proxy.advanced)) {
    return panel.err("不能同时设置目录代理和全局代理", "Cannot set both directory and global proxies");
  }
  if (SPECIAL.test(proxy.proxydir + proxy.proxysite)) {
    return panel.err(
      "代理目录或目标URL不能有特殊符号",
      "The proxy directory and target URL cannot have special symbols",
    );
  }
  return /^https?:\/\/\S+$/.test(proxy.proxysite) ? undefined : panel.err("域名格式错误", "The target URL is invalid");
}

function createProxy(panel: Panel, params: Params): Outcome {
  const proxy = proxyFrom(params);
  const vhost = panel.vhost(proxy.sitename) ?? raise("no such vhost");
  const refusal = refusalOf(panel, proxy, proxiesOf(panel, params));
  if (refusal) return refusal;
  // aaPanel searches the text of the rewrite rules, whatever the proxy's path.
  if (!panel.isBt && /location\s+\/\s+\{/.test(panel.disk.at(rewritePath(proxy.sitename)).text()))
    return panel.err("", GLOBAL_PROXY_EXISTS);
  panel.state.proxies.push(proxy);
  panel.nginx.proxyFiles.create(proxy);
  const output = panel.nginx.test();
  if (output) {
    panel.state.proxies.pop();
    panel.nginx.proxyFiles.remove(proxy);
    const quote = `ERROR: None<br><a style="color:red;">nginx version: nginx/1.22.1 <br> ${output.replaceAll("\n", "<br>")} </a>`;
    return panel.err(quote, output.includes('duplicate location "/"') ? GLOBAL_PROXY_EXISTS : quote);
  }
  // Removing the proxy does not bring PHP back.
  if (proxy.proxydir === "/") vhost.php = "00";
  panel.nginx.reload();
  return panel.ok("添加成功");
}

function modifyProxy(panel: Panel, params: Params): Outcome | null {
  const [wanted, proxy] = [proxyFrom(params), namedProxy(panel, params)];
  if (!proxy) return null;
  const refusal = refusalOf(
    panel,
    wanted,
    proxiesOf(panel, params).filter((other) => other !== proxy),
  );
  if (refusal) return refusal;
  const { proxyFiles } = panel.nginx;
  proxyFiles.follow(panel.state.proxies);
  const [active, parked] = proxyFiles.placesOf(proxy);
  if (wanted.type !== 1 && !active.exists())
    return panel.err("请先开启反向代理后再编辑！", "Please enable the reverse proxy before editing!");
  if (wanted.type === 1 && panel.isBt && !active.text() && !parked.text())
    return { status: false, msg: "配置文件读取错误" };
  const before = { ...proxy };
  proxyFiles.edit(before, Object.assign(proxy, wanted.type === 1 ? wanted : { type: wanted.type }));
  panel.nginx.reload();
  return panel.ok("修改成功");
}

function removeProxy(panel: Panel, params: Params): Outcome | null {
  const proxy = namedProxy(panel, params);
  if (!proxy) return null;
  removeWhere(panel.state.proxies, (other) => other === proxy);
  panel.nginx.proxyFiles.remove(proxy);
  // The pattern with which the panel takes the include out of the vhost stops short at a hyphen in the site's name.
  const vhost = panel.vhost(proxy.sitename);
  if (vhost?.name.includes("-")) vhost.keepsProxyInclude = true;
  panel.nginx.reload();
  return panel.deleted();
}

export const proxyActions: Actions = {
  reads: { GetProxyList: proxiesOf },
  writes: { CreateProxy: createProxy, ModifyProxy: modifyProxy, RemoveProxy: removeProxy },
};
