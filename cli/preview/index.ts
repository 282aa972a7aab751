import { parseArgs } from "node:util";
import { messageOf } from "../../provider/errors";
import { REHEARSAL_INBOX } from "../../provider/host/preview-reports";
import type { Config } from "../../provider/settings";
import { UsageError } from "../command";
import { readStackConfig } from "../stack-config";
import { costOf } from "./cost";
import { readContext } from "./github/context";
import { publish, tell } from "./github/publish";
import { type PreviewDocument, SECRET } from "./input/document";
import { masked } from "./input/masking";
import { obtainPreview, type Source, subjectOf } from "./input/source";
import { renderComment, type Report } from "./markdown/comment";
import { totals } from "./markdown/headline";
import { outcomeOf, refusalsOf } from "./plan/findings";
import { planOf, type Result } from "./plan/plan";
import { rehearsePlan } from "./rehearsal";
import { fromDocument, listenForPlans } from "./rehearsal/planned";

export const usage = `Usage: pulumi-hostkit preview [OPTIONS] [-- PULUMI_OPTIONS]

Runs \`pulumi preview\` and prints the plan as Markdown, for a pull request.

Options:
  -s, --stack NAME  The stack (default: the selected one)
  -C, --cwd DIR     The folder of the Pulumi project (default: this one)
  --refresh         Refresh first, and show what was changed outside Pulumi
  --offline         Do not ask the vendors whether they would take the changes, or for prices
  --from FILE       Read saved \`pulumi preview --json\` output instead; - is standard input
  --comment         Keep a comment on the pull request, and write the job summary.
                    Reads GITHUB_TOKEN and the variables of GitHub Actions
  --fail-on WHAT    destructive: anything is deleted or replaced, or may be
                    changes: \`pulumi up\` would do anything

Exit codes: 0 done, 1 the preview or the comment failed or \`up\` would be refused, 2 wrong usage, 3 --fail-on applies`;

const GATES = new Map<string, Result[]>([
  ["destructive", ["destructive"]],
  ["changes", ["destructive", "changes"]],
]);

interface Options extends Source {
  comment: boolean;
  offline: boolean;
  failOn?: string;
}

function parseOptions(args: string[]): Options {
  const split = args.includes("--") ? args.indexOf("--") : args.length;
  const pulumiArgs = args.slice(split + 1);
  const { values, positionals } = parseArgs({
    args: args.slice(0, split),
    allowPositionals: true,
    options: {
      stack: { type: "string", short: "s" },
      cwd: { type: "string", short: "C" },
      refresh: { type: "boolean", default: false },
      offline: { type: "boolean", default: false },
      from: { type: "string" },
      comment: { type: "boolean", default: false },
      "fail-on": { type: "string" },
    },
  });
  const { "fail-on": failOn, ...rest } = values;
  if (positionals.length > 0) {
    throw new UsageError(`Unexpected "${positionals[0]}". Name a stack with --stack, or a saved preview with --from.`);
  }
  const empty = Object.entries(values).find(([, value]) => value === "");
  if (empty) throw new UsageError(`--${empty[0]} has an empty value.`);
  if (failOn !== undefined && !GATES.has(failOn)) {
    throw new UsageError(`--fail-on takes ${[...GATES.keys()].join(" or ")}, not "${failOn}".`);
  }
  if (rest.from !== undefined && (rest.refresh || pulumiArgs.length > 0)) {
    throw new UsageError(
      `--from runs no preview, so give ${rest.refresh ? "--refresh --show-sames" : pulumiArgs.join(" ")} ` +
        "to the `pulumi preview --json` whose output you save.",
    );
  }
  return { ...rest, failOn, pulumiArgs };
}

/** With `--from`, Pulumi is run only if the command line points at a stack. The preview itself lists plain settings. */
async function configFor({ from, stack, cwd }: Source, { config }: PreviewDocument): Promise<Config> {
  if (from === undefined) return readStackConfig({ stack, cwd });
  const listed: Config = (key) => (typeof config[key] === "string" && config[key] !== SECRET ? config[key] : undefined);
  return stack === undefined && cwd === undefined ? listed : readStackConfig({ stack, cwd }).catch(() => listed);
}

export async function run(args: string[]): Promise<number> {
  const options = parseOptions(args);
  const context = options.comment ? readContext(process.env) : undefined;

  const listening = options.from !== undefined ? undefined : await listenForPlans();
  const env = { [REHEARSAL_INBOX]: listening?.inbox?.address };
  const document = masked(await obtainPreview({ ...options, env }), process.env);
  await listening?.inbox?.close();
  // Pulumi names no reasons for a dynamic resource's update, so a secret that stays would look like one that changes.
  for (const step of document.steps) if (step.op === "update") step.changed = listening?.changedIn(step);
  const plan = planOf(document);
  let config: Promise<Config> | undefined;
  const loadConfig = (): Promise<Config> => (config ??= configFor(options, document));
  const saved = fromDocument(loadConfig);
  if (!options.offline) await rehearsePlan(plan.changes, listening?.source(saved) ?? saved);
  const cost = await costOf(options.offline ? [] : plan.changes, loadConfig).catch((error: unknown) => {
    tell(`The cost is left out. ${messageOf(error)}`, "warning");
    return undefined;
  });
  const tripped = GATES.get(options.failOn ?? "")?.includes(plan.result);
  const report: Report = {
    plan,
    subject: subjectOf(document, options),
    cost,
    trippedGate: tripped ? options.failOn : undefined,
    offline: options.offline,
    commit: context?.commit,
    runUrl: context?.runUrl,
  };
  console.log(renderComment(report).trimEnd());
  const published = context ? await publish(report, context) : true;

  if (plan.result === "failed") tell(`The preview failed: ${plan.errors[0]?.text.slice(0, 500)}`, "error");
  const [refusal] = refusalsOf(plan);
  if (refusal) tell(`\`pulumi up\` would be refused: ${refusal.text.slice(0, 500)}`, "error");
  if (tripped) tell(`--fail-on ${options.failOn} applies: ${totals(plan)}.`, "error");
  if (outcomeOf(plan) === "failed" || !published) return 1;
  return tripped ? 3 : 0;
}
