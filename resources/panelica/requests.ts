// Helpers for the writes of Panelica's resources.
import { z } from "zod";
import type { PanelicaClient } from "../../provider/clients/panelica";
import { text } from "../../provider/clients/replies";
import { isKind, readvised, refuse } from "../../provider/errors";
import { firstFew } from "../../provider/text/lists";

const withId = z.object({ id: text });

/** A route whose inserted values stay one segment each. */
export function route(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

/** The id in a create's reply, which not every panel gives. */
export function idIn(reply: unknown): string | undefined {
  return withId.safeParse(reply).data?.id;
}

/** Takes a write's reply as the object if it holds a whole row, which saves a call under the rate limit. */
export function assumeReply<Live>(
  reply: unknown,
  row: z.ZodType<Live>,
  run: { assume(live: NoInfer<Live>): void },
): string | undefined {
  const { data } = row.safeParse(reply);
  if (data) run.assume(data);
  return idIn(reply);
}

/** The panel would delete these along with their owner, and they are not ours to delete. */
export function refuseIfHolding(owner: string, contents: string[]): void {
  if (contents.length === 0) return;
  refuse(
    `${owner} was not deleted, because the panel would also delete: ${firstFew(contents)}.\n` +
      "Delete those first. If this program makes them, give them this resource's output, so that they go before it.",
  );
}

/** Fails when an object that cannot be edited differs from its arguments. A newly created one is deleted first. */
export async function rejectResult(
  api: PanelicaClient,
  object: string,
  run: { phase: string; discard(): void },
  reason: string,
): Promise<never> {
  if (run.phase !== "create") refuse(`${reason}\nRun \`pulumi up --refresh\` to make it again.`);
  await api.send("DELETE", object);
  run.discard();
  return refuse(`${reason}\nIt has been deleted again. Change the argument, or make it in the panel and adopt it.`);
}

export function patch(api: PanelicaClient, path: string, body: object): Promise<unknown> {
  return api.send("PATCH", path, { body, repeatable: true });
}

/** Marks a refusal with this status as a missing feature, which `doctor` and `discover` skip. It is still thrown. */
export function lackingIf(status: 403 | 404, lacking: string): (error: unknown) => never {
  return (error) => {
    if (!isKind(error, "refused", "garbled") || error.details.status !== status) throw error;
    const advice = status === 404 ? "The panel may be too old for this route." : error.message.replace(/^.*\n?/, "");
    throw readvised(error, advice, { lacking });
  };
}
