// What Panelica's resources do alike when they write.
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

/** For what the API cannot edit: an object that came out other than it was declared is deleted again if it is new. */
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

/** Takes a refusal of this status for the lack of a feature. It stays an error for a resource that needs it. */
export function lackingIf(status: 403 | 404, lacking: string): (error: unknown) => never {
  return (error) => {
    if (!isKind(error, "refused", "garbled") || error.details.status !== status) throw error;
    const advice = status === 404 ? "The panel may be too old for this route." : error.message.replace(/^.*\n?/, "");
    throw readvised(error, advice, { lacking });
  };
}
