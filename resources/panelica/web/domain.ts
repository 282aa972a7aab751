import { z } from "zod";
import { panelicaApi, type PanelicaClient } from "../../../provider/clients/panelica";
import { isRecord } from "../../../provider/clients/replies";
import {
  consentToDataLoss,
  defineObject,
  ignoringCase,
  inPlace,
  oneOf,
  parsedBy,
  reference,
  replacesLosingData,
} from "../../../provider/declaration";
import { domainName } from "../../../provider/dns/names";
import { isKind, refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { phpNumber } from "../../shared/php";
import { listRecords } from "../dns/zone";
import { accounts, domainRow, domains, idOf, maybeText, usernameOf } from "../places";
import { idIn, patch, refuseIfHolding, route } from "../requests";
import { contentsOf } from "./domain-contents";

const PHP_LIMITS = ["memory_limit", "upload_max_filesize", "post_max_size", "max_execution_time"];
const phpSettings = z.looseObject({ php_version: maybeText });

/** For panels whose list of domains does not name the account. */
async function findOwner(api: PanelicaClient, domainId: string): Promise<string | undefined> {
  for (const { id } of await api.remember("accounts", () => accounts.list(api))) {
    const owned = await api.remember(`domains of ${id}`, () => api.list(route`/accounts/${id}/domains`, domainRow));
    if (owned.some((domain) => domain.id === domainId)) return id;
  }
  return undefined;
}

async function readWebServer(api: PanelicaClient, id: string): Promise<string | undefined> {
  const reply = await api.send("GET", route`/domains/${id}/webserver`);
  // The key is not documented, but its two values are.
  return Object.values(isRecord(reply) ? reply : {}).find(
    (value) => value === "nginx_apache" || value === "nginx_only",
  );
}

const domain = defineObject({
  type: "panelica:Domain",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** Such as `example.com`. */
    name: replacesLosingData(parsedBy(domainName)),
    /** The username or id of the account that owns it. */
    account: replacesLosingData(reference, { refersTo: "panelica:Account", ...ignoringCase }),
    /** A version that the panel has, such as `"8.3"`. */
    php: inPlace(parsedBy(phpNumber).optional()),
    /** A new domain has nginx in front of Apache. */
    webServer: inPlace(oneOf("nginx_apache", "nginx_only").optional(), { vendorDefault: "nginx_apache" }),
    /** Allows a change that replaces the domain, and so loses its files. */
    allowDataLoss: consentToDataLoss(),
  },
  identity: ["name"],
  memo: { firstRecords: z.string().array() },

  list: domains.list,

  async supplement(api, { id, owner, php, webServer }, { wanted, phase }) {
    const account = owner ?? (phase === "adopt" || !wanted.account ? await findOwner(api, id) : undefined);
    return {
      account,
      aka: { account: [await usernameOf(api, account)] },
      php: php ?? (wanted.php && (await api.send("GET", route`/domains/${id}/php`, {}, phpSettings)).php_version),
      webServer: webServer ?? (wanted.webServer && (await readWebServer(api, id))),
    };
  },

  precheck: (api, live, { account }) => !live && account && idOf("account", account, () => accounts.list(api)),

  async create(api, { name, account, php, webServer }) {
    const user_id = await idOf("account", account, () => accounts.list(api));
    return idIn(
      await api.send("POST", "/domains", { body: { name, user_id, php_version: php, web_server: webServer } }),
    );
  },

  async converge(api, live, { php, webServer }, { changed, memo, phase, reread }) {
    const self = route`/domains/${live.id}`;
    if (phase === "create") {
      // Right after the create, every record is the panel's own, so their ids are remembered now.
      memo.firstRecords ??= await listRecords(api, live).then(
        (records) => records.filter(({ vendorCreated }) => !vendorCreated).map(({ id }) => id),
        (error: unknown) => (isKind(error, "refused") ? [] : Promise.reject(error)),
      );
    }
    if (changed("php")) {
      // The panel may reset a limit that is not sent along.
      const held = await api.send("GET", `${self}/php`, {}, phpSettings);
      await patch(api, `${self}/php`, {
        ...Object.fromEntries(PHP_LIMITS.map((key) => [key, held[key]])),
        php_version: php,
      });
    }
    if (changed("webServer")) {
      await patch(api, `${self}/webserver`, { web_server: webServer });
      if (!(await reread()).webServer) {
        refuse("The panel does not show whether webServer has changed.\nSet it in the panel, and omit the argument.");
      }
    }
  },

  async delete(api, live, { memo }) {
    const owner = live.account ?? (await findOwner(api, live.id));
    refuseIfHolding(`The domain ${live.name}`, await contentsOf(api, { ...live, owner }, memo.firstRecords ?? []));
    await api.send("DELETE", route`/domains/${live.id}`);
  },
});

/**
 * A website with its DNS zone. Deleting it deletes its files and the records that it came with, and is refused while
 * anything else lives under it.
 *
 * @example
 * ```ts
 * const account = new panelica.Account("shop", { username: "shop", email: "owner@example.net" });
 * new panelica.Domain("shop", { name: "example.com", account: account.id, php: "8.3" });
 * ```
 *
 * @importId `example.com`: the domain's name or id.
 */
export class Domain extends resourceClass(domain) {}
export type DomainArgs = ArgsOf<typeof domain>;
