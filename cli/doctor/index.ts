import { parseArgs } from "node:util";
import { Accounts } from "../../provider/apply/account";
import { refuse } from "../../provider/errors";
import { ESC_ADVICE } from "../../provider/settings";
import { VENDORS } from "../../resources/registry";
import { apisOf, configFrom, isConfigured, readOnly, settingsOptions, settingsUsage, vendorNamed } from "../account";
import { examine, type Finding } from "./examine";

export const usage = `Usage: pulumi-hostkit doctor [VENDOR] [OPTIONS]

Checks each configured API: settings, connection, TLS, credentials, clock, scopes, and every list that the resources
rely on. It only reads, and prints no setting's value. VENDOR is one of ${VENDORS.join(", ")}.

Options:
${settingsUsage}
      --json         Print the findings as JSON`;

function describe({ check, result, detail }: Finding, width: number): string {
  const head = `  ${(result === "failed" ? "FAILED" : result).padEnd(8)} ${check.padEnd(width)}  `;
  return head + detail.replaceAll("\n", `\n${" ".repeat(Math.min(head.length, result === "ok" ? head.length : 11))}`);
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...settingsOptions, json: { type: "boolean" } },
  });
  const apis = [...apisOf(positionals.length > 0 ? positionals.map(vendorNamed) : undefined)];
  const config = await configFrom(values);
  const configured = apis.filter(([kind]) => isConfigured(kind, config));
  if (configured.length === 0 && positionals.length === 0) {
    refuse(
      `No vendor is configured in the environment.\nPass --stack NAME to use a stack's config, or name a vendor to see what it needs.\n${ESC_ADVICE}`,
    );
  }

  const accounts = new Accounts();
  const report: { api: string; findings: Finding[] }[] = [];
  await readOnly(async () => {
    for (const [kind, declarations] of configured.length > 0 ? configured : apis) {
      const findings: Finding[] = [];
      const width = Math.max(...declarations.map(({ type }) => type.length));
      report.push({ api: kind.title, findings });
      if (!values.json) console.log(kind.title);
      for await (const finding of examine(kind, declarations, config, accounts)) {
        findings.push(finding);
        if (!values.json) console.log(describe(finding, width));
      }
      if (!values.json) console.log();
    }
  }).finally(() => accounts.close());

  const failures = report.flatMap(({ findings }) => findings).filter(({ result }) => result === "failed").length;
  if (values.json) console.log(JSON.stringify({ ok: failures === 0, apis: report }, null, 2));
  else
    console.log(
      failures === 0 ? "Every check passed. Nothing was changed." : `${failures} check(s) failed. Nothing was changed.`,
    );
  return failures === 0 ? 0 : 1;
}
