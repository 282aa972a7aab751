import { insert, removeWhere, where } from "../core/records";
import { isHostName } from "../core/text";
import { type Actions, type Call, lookUp, perhapsId, refuse } from "./call";
import type { EmailDomain } from "./state";

type Row = { id: string; name?: string } & Record<string, unknown>;

const EMPTY = { storage: 0, storage_nice: "0 B" };

/** Every list puts its items beside `success`. */
function topLevel({ cloud }: Call, rows: Row[]): Record<string, unknown> {
  const keyOf = (row: Row, index: number): string =>
    cloud.dialect.emailKeys === "positions" ? String(index) : (row.name ?? row.id);
  return Object.fromEntries(rows.map((row, index) => [keyOf(row, index), { ...row, id: Number(row.id) }]));
}

const domainOf = ({ state, params }: Call): EmailDomain =>
  lookUp(state.emailDomains, params.required("domain_id"), "domain");

function within<Item extends { domainId: string }>(call: Call, items: Map<string, Item>, kind: string): Item {
  const item = lookUp(items, call.params.required(`${kind}_id`), kind);
  return item.domainId === domainOf(call).id ? item : refuse(`invalid ${kind}`);
}

function shown(call: Call, name: string): string {
  return call.cloud.dialect.emailNames === "localParts" ? name : `${name}@${domainOf(call).name}`;
}

const localPart = (name: string): string => (/^[^@\s]*$/.test(name) ? name.toLowerCase() : refuse("invalid name"));

export const emailActions: Actions = {
  "email/domain-list": (call) =>
    topLevel(
      call,
      where(call.state.emailDomains).map(({ id, name }) => ({ id, name, ...EMPTY })),
    ),
  "email/domain-add": ({ cloud, state, params }) => {
    const name = params.required("name").toLowerCase();
    if (!isHostName(name)) refuse("invalid name");
    if (where(state.emailDomains, (other) => other.name === name).length > 0) refuse("domain already exists");
    return perhapsId(cloud, "domain_id", insert(state.emailDomains, { id: cloud.nextId(), name }).id);
  },
  "email/domain-remove": (call) => {
    const { id } = domainOf(call);
    removeWhere(call.state.mailboxes, ({ domainId }) => domainId === id);
    removeWhere(call.state.aliases, ({ domainId }) => domainId === id);
    call.state.emailDomains.delete(id);
  },
  "email/user-list": (call) => {
    const domain = domainOf(call);
    const users = where(call.state.mailboxes, ({ domainId }) => domainId === domain.id);
    return topLevel(
      call,
      users.map(({ id, name }) => ({ id, email: shown(call, name), ...EMPTY })),
    );
  },
  "email/user-add": (call) => {
    const { cloud, state, params } = call;
    const [domainId, name] = [domainOf(call).id, localPart(params.required("username"))];
    if (where(state.mailboxes, (other) => other.domainId === domainId && other.name === name).length > 0)
      refuse("user already exists");
    const password = params.required("password");
    return perhapsId(cloud, "user_id", insert(state.mailboxes, { id: cloud.nextId(), domainId, name, password }).id);
  },
  "email/user-set-password": (call) => {
    within(call, call.state.mailboxes, "user").password = call.params.required("password");
  },
  "email/user-remove": (call) => void call.state.mailboxes.delete(within(call, call.state.mailboxes, "user").id),
  "email/alias-list": (call) => {
    const domain = domainOf(call);
    const aliases = where(call.state.aliases, ({ domainId }) => domainId === domain.id);
    return topLevel(
      call,
      aliases.map(({ id, name, target }) => ({ id, source: name && shown(call, name), destination: target })),
    );
  },
  "email/alias-add": (call) => {
    const { cloud, state, params } = call;
    const name = localPart(params.optional("name") ?? params.required("name"));
    const [domainId, target] = [domainOf(call).id, params.required("target")];
    const siblings = where(state.aliases, (other) => other.domainId === domainId && other.name === name);
    if (siblings.length > 0 && cloud.dialect.aliasTargets === "one") refuse("alias already exists");
    return perhapsId(cloud, "alias_id", insert(state.aliases, { id: cloud.nextId(), domainId, name, target }).id);
  },
  "email/alias-remove": (call) => void call.state.aliases.delete(within(call, call.state.aliases, "alias").id),
};
