import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import type { Sandbox } from "../../../sandbox";
import { site } from "../../support/baota";
import { ref } from "../../support/program";
import type { Row } from "../../support/row";

/** The sites that have HTTPS on, with what each serves. */
export const securedSites = ({ baota: { state } }: Sandbox, { byLetsEncrypt }) =>
  state.vhosts
    .filter(({ ssl }) => ssl)
    .map(({ name, forceHttpsBlocks }) => ({
      id: `${state.sites.find((row) => row.name === name).id}/certificate`,
      chain: state.certificates.find(({ siteName }) => siteName === name).csr.trim(),
      forced: forceHttpsBlocks,
    }))
    .filter(({ chain }) => new X509Certificate(chain).issuer.includes("Let's Encrypt") === byLetsEncrypt);

export const isRenewal = ({ sBody }) => sBody.includes("acme_v2.py");

export const edgeRows: Row[] = [
  {
    type: "baota:LetsEncrypt",
    needs: [site("secure", { domain: "secure.example.com", aliases: ["www.secure.example.com"] })],
    create: {
      args: { site: ref("secure", "name"), forceHttps: false },
      holds: { names: ["secure.example.com", "www.secure.example.com"], forced: 0, renewed: true },
    },
    update: { args: { forceHttps: true }, holds: { forced: 1, renewed: true } },
    notLive: "it orders a real certificate, for names that must point at the server",
    invariant: ({ baota }) => assert.ok(baota.state.acme.orders.length <= 1, "a second order was placed"),
    held: (sandbox) =>
      securedSites(sandbox, { byLetsEncrypt: true }).map(({ id, chain, forced }) => ({
        id,
        forced,
        names: new X509Certificate(chain).subjectAltName.match(/(?<=DNS:)[^,]+/g).sort(),
        renewed: sandbox.baota.state.cronJobs.some((job) => isRenewal(job) && job.status === 1),
      })),
  },
  {
    type: "baota:FirewallRule",
    create: {
      args: { ports: 9100, source: "203.0.113.7/24" },
      holds: { port: "9100", protocol: "tcp", address: "203.0.113.0/24", strategy: "accept" },
    },
    replace: {
      args: { ports: "4000-4010", protocol: "udp", action: "drop" },
      holds: { port: "4000-4010", protocol: "udp", address: "203.0.113.0/24", strategy: "drop" },
    },
    notLive: "it changes who can reach the server",
    held: ({ baota }) =>
      baota.state.firewall.rules.map((rule) => ({
        ...rule,
        id: `${rule.strategy}:${rule.port}/${rule.protocol}${rule.address === "all" ? "" : `:${rule.address}`}`,
      })),
  },
];
