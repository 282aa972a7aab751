import type { Cost } from "../cost";
import type { Subject } from "../input/source";
import { markerOf } from "../marker";
import type { Plan } from "../plan/plan";
import { alert, costLine, dangers, verdict } from "./headline";
import { byImportance, renderSection, sectionsOf } from "./sections";
import { name, number } from "./text";

/** GitHub's limit for a comment is 65,536 characters. That many bytes fit, however it counts characters. */
export const COMMENT_BYTES = 65_536;

export interface Report {
  plan: Plan;
  subject: Subject;
  cost?: Cost;
  /** The value of `--fail-on`, if the plan trips it. */
  trippedGate?: string;
  /** No vendor was asked. */
  offline?: boolean;
  commit?: string;
  runUrl?: string;
  /** There is a job summary, to which a comment that is cut can refer. */
  summarised?: boolean;
}

function footer({ plan, trippedGate, offline, commit, runUrl }: Report): string {
  const parts = [
    trippedGate && `**This check fails** because of \`--fail-on ${trippedGate}\``,
    plan.refreshed && "Refreshed first",
    offline && "No vendor was asked (`--offline`)",
    commit && `Commit ${name(commit.slice(0, 7))}`,
    runUrl && `[Workflow run](${runUrl})`,
    "pulumi-hostkit preview",
  ];
  return `<sub>${parts.filter(Boolean).join(" · ")}</sub>`;
}

function cutNotice(leftOut: number, all: number, { summarised, runUrl }: Report): string[] {
  if (leftOut === 0) return [];
  const summary = runUrl ? `[job summary](${runUrl})` : "job summary";
  const more = summarised ? `The ${summary} has room for more.` : "`pulumi preview --diff` shows everything.";
  const amount = `${number(leftOut)} of ${number(all)} entries are left out to fit GitHub's limit`;
  return [alert("NOTE", [`${amount}, the least important first. The totals count them all. ${more}`])];
}

/** The report as Markdown of at most `mostBytes`, which must leave some room beyond the headline. */
export function renderComment(report: Report, mostBytes = COMMENT_BYTES): string {
  const { plan, subject, cost } = report;
  const headline = [`${markerOf(subject)}\n${verdict(plan, subject)}`, ...dangers(plan), ...costLine(cost)];
  const sections = sectionsOf(plan, cost);
  const entries = sections.flatMap((section) => section.entries).sort(byImportance);
  const keeping = (count: number): string => {
    const kept = new Set(entries.slice(0, count));
    const notice = cutNotice(entries.length - count, entries.length, report);
    const body = sections.map((section) => renderSection(section, kept));
    return `${[...headline, ...notice, ...body, footer(report)].join("\n\n")}\n`;
  };
  const fits = (text: string): boolean => Buffer.byteLength(text) <= mostBytes;

  const whole = keeping(entries.length);
  if (fits(whole)) return whole;
  let [fitting, tooMany] = [0, entries.length];
  while (tooMany - fitting > 1) {
    const middle = Math.floor((fitting + tooMany) / 2);
    if (fits(keeping(middle))) fitting = middle;
    else tooMany = middle;
  }
  return keeping(fitting);
}
