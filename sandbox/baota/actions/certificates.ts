import { createPrivateKey, X509Certificate } from "node:crypto";
import { raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import type { Certificate, Vhost } from "../rows";
import { removeWhere } from "../state";
import { configRefusal } from "./system";

const PEM_CERTIFICATES = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

function parsed<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

function certificateOf(panel: Panel, siteName: string): Certificate | undefined {
  return panel.state.certificates.find((certificate) => certificate.siteName === siteName);
}

function vhostOf(panel: Panel, params: Params): Vhost {
  return panel.vhost(params.text("siteName")) ?? raise("no such vhost");
}

export function certificateSummary(panel: Panel, siteName: string): object {
  const leaf = parsed(() => new X509Certificate(certificateOf(panel, siteName)?.csr ?? ""));
  if (!leaf) return {};
  const part = (name: string, key: string): string => new RegExp(`^${key}=(.*)$`, "m").exec(name)?.[1] ?? "";
  const day = (time: string): string => new Date(time).toISOString().slice(0, 10);
  return {
    subject: part(leaf.subject, "CN"),
    issuer: part(leaf.issuer, "CN"),
    issuer_O: part(leaf.issuer, "O"),
    notBefore: day(leaf.validFrom),
    notAfter: day(leaf.validTo),
    dns: leaf.subjectAltName?.match(/(?<=DNS:)[^,]+/g) ?? [],
    endtime: Math.floor((Date.parse(day(leaf.validTo)) - panel.world.clock.now()) / 86_400_000),
  };
}

function pairRefusal(panel: Panel, key: string, csr: string): Outcome | undefined {
  const privateKey = parsed(() => createPrivateKey(key));
  if (!privateKey) return panel.err("秘钥错误，请检查!", "Private Key ERROR, please check!");
  const chain = parsed(() => csr.match(PEM_CERTIFICATES)?.map((pem) => new X509Certificate(pem))) ?? [];
  if (!chain[0]) return panel.err("证书错误，请检查!", "Certificate ERROR, please check!");
  if (!chain[0].checkPrivateKey(privateKey))
    return panel.err("密钥和证书不匹配。", "The key and certificate do not match.");
  // Baota does not check the chain. aaPanel wants each certificate to be signed by the key of the next.
  if (panel.isBt || chain.slice(1).every((issuer, index) => chain[index]?.verify(issuer.publicKey))) return undefined;
  return {
    status: false,
    msg: "Certificate chain verification failed, please check if the certificate chain is complete.",
  };
}

function setSsl(panel: Panel, params: Params): Outcome {
  const [siteName, key, csr] = [params.text("siteName"), params.text("key").trim(), params.text("csr").trim()];
  const refusal = pairRefusal(panel, key, csr) ?? configRefusal(panel);
  if (refusal) return refusal;
  const vhost = panel.vhost(siteName);
  if (!vhost)
    return panel.err("没有服务器配置文件，请检查是否开启了外网映射！", "No server configuration file was found");
  removeWhere(panel.state.certificates, (certificate) => certificate.siteName === siteName);
  panel.state.certificates.push({ siteName, key, csr });
  vhost.ssl = true;
  panel.nginx.reload();
  return panel.ok("证书已保存!", "Certificate saved!");
}

/** `status` tells whether SSL is on. The key comes back even when it is off. */
function getSsl(panel: Panel, params: Params): object {
  const { name, ssl, forceHttpsBlocks } = vhostOf(panel, params);
  const siteId = panel.state.sites.find((site) => site.name === name)?.id;
  const certificate = certificateOf(panel, name);
  return {
    status: ssl,
    type: ssl ? 0 : -1,
    domain: panel.state.domains.filter((domain) => domain.pid === siteId).map((domain) => ({ name: domain.name })),
    key: certificate?.key ?? false,
    csr: certificate?.csr ?? false,
    httpTohttps: forceHttpsBlocks > 0,
    cert_data: certificateSummary(panel, name),
  };
}

function closeSsl(panel: Panel, params: Params): Outcome {
  Object.assign(vhostOf(panel, params), { ssl: false, forceHttpsBlocks: 0 });
  panel.nginx.reload();
  return panel.ok("SSL已关闭!", "SSL turned off!");
}

function forceHttps(panel: Panel, params: Params): Outcome {
  const vhost = vhostOf(panel, params);
  if (!vhost.ssl) return panel.err("当前未开启SSL", "SSL is NOT currently enabled");
  vhost.forceHttpsBlocks += 1;
  panel.nginx.reload();
  return panel.ok("设置成功");
}

function allowHttp(panel: Panel, params: Params): Outcome {
  vhostOf(panel, params).forceHttpsBlocks = 0;
  panel.nginx.reload();
  return panel.ok("设置成功");
}

export const certificateActions: Actions = {
  reads: { GetSSL: getSsl },
  writes: { SetSSL: setSsl, CloseSSLConf: closeSsl, HttpToHttps: forceHttps, CloseToHttps: allowHttp },
};
