import { z } from "zod";
import { panelicaApi } from "../../../provider/clients/panelica";
import { text } from "../../../provider/clients/replies";
import {
  autoName,
  defineObject,
  ignoringCase,
  inPlace,
  keysOf,
  line,
  remark,
  replaces,
} from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { digest } from "../../../provider/text/digest";
import { accounts, maybeText } from "../places";
import { idIn, patch, route } from "../requests";
import { BASIC_COLUMNS, COLUMNS, limits } from "./plan-columns";

const LIMITS = keysOf(COLUMNS);

const column = z.union([z.number(), z.boolean(), z.string().toLowerCase()]).nullish();
const row = z
  .object({ id: text, name: text, slug: maybeText, description: maybeText })
  .and(z.object(Object.fromEntries(Object.values(COLUMNS).map((key) => [key, column]))))
  .transform(({ id, name, slug, description, ...held }) => ({
    ...Object.fromEntries(LIMITS.map((limit) => [limit, held[COLUMNS[limit]]])),
    id,
    name,
    slug,
    description,
  }));

function columnsOf(wanted: Record<string, unknown>, columns: Record<string, string>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(columns).map(([limit, key]) => [key, wanted[limit]]));
}

/** Where dropping characters could give two names one slug, a digest keeps them apart. */
function slugOf(name: string): string {
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return (/^[a-z0-9]+([ -][a-z0-9]+)*$/i.test(name) ? words : [...words, digest(name, 7)]).join("-");
}

const plan = defineObject({
  type: "panelica:Plan",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The name in the panel. By default, the resource's name plus a suffix. */
    name: autoName(replaces(line(100), ignoringCase)),
    /** The short name that billing systems know it by. By default, it follows from `name`. */
    slug: replaces(
      line(100)
        .toLowerCase()
        .regex(/^[\w-]+$/, "may hold only letters, digits, hyphens and underscores")
        .optional(),
      { exclusive: true, ...ignoringCase },
    ),
    /** The text that the panel shows with it. */
    description: inPlace(remark(1000).optional()),
    ...limits,
  },
  identity: ["name"],

  list: (api) => api.list("/plans", row),

  async create(api, wanted) {
    const { name, slug = slugOf(name), description } = wanted;
    return idIn(
      await api.send("POST", "/plans", { body: { name, slug, description, ...columnsOf(wanted, BASIC_COLUMNS) } }),
    );
  },

  async converge(api, { id }, wanted, { changed, phase }) {
    // The create may have dropped a column that this panel's list does not show.
    const unproven = phase === "create" && LIMITS.some((limit) => wanted[limit] !== undefined);
    if (!unproven && !changed("description", ...LIMITS)) return;
    const description = changed("description") ? wanted.description : undefined;
    await patch(api, route`/plans/${id}`, { description, ...columnsOf(wanted, COLUMNS) });
  },

  async delete(api, { id, name }) {
    // The panel also refuses this, but may do so with a server error that does not name the accounts.
    const users = (await accounts.list(api)).filter(({ planId }) => planId === id);
    if (users.length > 0) {
      const names = users.slice(0, 10).map((user) => user.name);
      refuse(
        `The plan ${name} is in use by ${users.length} account(s): ${names.join(", ")}.\nMove them to another plan first.`,
      );
    }
    await api.send("DELETE", route`/plans/${id}`);
  },
});

/**
 * A hosting plan. A limit that is omitted is left as the panel has it. The key's owner must be an administrator.
 *
 * @example
 * ```ts
 * const plan = new panelica.Plan("starter", { diskMb: 5000, maxDomains: 2, maxMailboxes: 5 });
 * new panelica.Account("shop", { username: "shop", email: "owner@example.net", plan: plan.id });
 * ```
 *
 * @importId `<id>`: the plan's id or name.
 */
export class Plan extends resourceClass(plan) {}
export type PlanArgs = ArgsOf<typeof plan>;
