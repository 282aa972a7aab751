import { posix } from "node:path";
import { where } from "../core/records";
import type { Reply } from "../core/simulator";
import { bind, checkedPassword } from "./binding";
import type { Call, Handler } from "./call";
import { fail, find, many, one } from "./replies";
import type { Account, Domain, DomainChild, PanelicaState, Row } from "./state";

type Rows<Item> = (state: PanelicaState) => Map<string, Item>;

export function domainOf(call: Call, id = call.id): Domain {
  return find(call, call.state.domains, "Domain", id);
}

export function accountOf(call: Call, id = call.id): Account {
  return find(call, call.state.accounts, "Account", id);
}

/** A list under the parent that the route's `{id}` names. */
export function childList(call: Call, parents: Map<string, Row>, kind: string, rows: object[]): Reply {
  if (!parents.has(call.id) && call.dialect.listOfMissingParent === "notFound") {
    fail(call, 404, `${kind} not found`, `${kind.toLowerCase()}.notFound`);
  }
  return many(call, rows);
}

export function domainList<Item extends DomainChild>(
  call: Call,
  rows: Map<string, Item>,
  show = (row: Item): object => row,
): Reply {
  return childList(call, call.state.domains, "Domain", where(rows, (row) => row.domain_id === call.id).map(show));
}

export function ownedBy<Item extends DomainChild>({ state }: Call, userId: string, rows: Map<string, Item>): Item[] {
  return where(rows, (row) => state.domains.get(row.domain_id)?.user_id === userId);
}

/** A plan's limit answers 403, just as a missing scope does. */
export function checkPlan(call: Call, userId: string, used: unknown[], limit: string, feature?: string): void {
  const plan = call.state.plans.get(accountOf(call, userId).plan_id ?? "");
  if (!plan) return;
  if (feature && plan[feature] === false)
    fail(call, 403, "This feature is not part of the plan", "plan.featureDisabled", feature);
  if (plan[limit] !== -1 && used.length >= Number(plan[limit]))
    fail(call, 403, "Plan limit reached", "plan.limitReached", limit);
}

export function storedName(call: Call, userId: string, name: string): string {
  return call.dialect.names === "prefixed" ? `${accountOf(call, userId).username}_${name}` : name;
}

export function storedPath(call: Call, userId: string, base: string, sent: string): string {
  if (call.dialect.paths === "echoed") return sent;
  return posix.join("/home", accountOf(call, userId).username, base, posix.join("/", sent)).replace(/\/$/, "");
}

export function lister(rows: Rows<Row>): Handler {
  return (call) => many(call, where(rows(call.state)));
}

export function reader(rows: Rows<Row>, kind: string): Handler {
  return (call) => one(call, find(call, rows(call.state), kind));
}

export function deleter(rows: Rows<Row>, kind: string): Handler {
  return (call) => void rows(call.state).delete(find(call, rows(call.state), kind).id);
}

export function passwordChanger(
  rows: Rows<{ password: string }>,
  kind: string,
  key: "password" | "new_password" = "password",
): Handler {
  return (call) => {
    find(call, rows(call.state), kind).password = checkedPassword(call, bind(call, [key], {})[key], key);
  };
}

export function suspensionRoutes(path: string, rows: Rows<{ status: string }>, kind: string): Record<string, Handler> {
  const moveTo =
    (status: string): Handler =>
    (call) => {
      const row = find(call, rows(call.state), kind);
      bind(call, [], { reason: "string" });
      if (row.status === status && call.dialect.suspendTwice === "refused") {
        fail(call, 400, `${kind} is already ${status}`, "statusUnchanged");
      }
      row.status = status;
    };
  return { [`POST ${path}/suspend`]: moveTo("suspended"), [`POST ${path}/unsuspend`]: moveTo("active") };
}
