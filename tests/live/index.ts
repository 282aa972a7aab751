// `npm run test:live -- <vendor>`: the lifecycle rows against whatever the environment's settings point at.
import { randomBytes } from "node:crypto";
import { createInterface } from "node:readline/promises";
import { parseArgs } from "node:util";
import { isConfigured, vendorNamed } from "../../cli/account";
import { displayType } from "../../provider/declaration/values";
import { declarationOf } from "../../resources/registry";
import { tablesOf } from "../resources/rows";
import { runLifecycle } from "../support/lifecycle";
import { currentId, type Entry } from "../support/program";
import { prerequisites, subject } from "../support/row";
import { StandInEngine } from "../support/stand-in-engine";
import { forLiveAccount, reasonToSkip } from "./plan";

const USAGE = "Usage: npm run test:live -- VENDOR [--yes] [--disruptive] [--server ID] [--multicraft-server ID]";

/** Remembers everything that it ever made, since the lifecycle drops some of it from state on purpose. */
class LiveEngine extends StandInEngine {
  readonly made = new Map<string, Entry>();
  interrupted = false;

  override async run(work) {
    if (this.interrupted) throw new Error("Interrupted.");
    const result = await super.run(work);
    for (const entry of await this.entries()) this.made.set(`${entry.type} ${currentId(entry)}`, entry);
    console.log(`  ${result.error ? "failed" : "ok"}: ${this.state.length} in state`);
    return result;
  }

  /** Deletes all of it, the latest first. What is gone already counts as deleted. Returns what is left. */
  async cleanUp() {
    let left = [...this.made.values()].map((entry) => ({ entry, error: "" }));
    // Something that is still in use goes in a second pass.
    for (let pass = 0; pass < 2; pass++) {
      const failed = [];
      for (const { entry } of left.toReversed()) {
        const { error } = await Object.assign(new StandInEngine(this.env, [entry]), { pauseMs: 0 }).destroy();
        if (error) failed.unshift({ entry, error });
      }
      left = failed;
    }
    return left;
  }
}

async function confirmed() {
  if (!process.stdin.isTTY) throw new Error("Nothing was created. Pass --yes to go ahead without a terminal.");
  const terminal = createInterface(process.stdin, process.stdout);
  return /^y(es)?$/i.test((await terminal.question("Go ahead? [y/N] ").finally(() => terminal.close())).trim());
}

function plan(vendor: string, prefix: string, servers: Record<string, string | undefined>, disruptive: boolean) {
  return tablesOf(vendor).flatMap((table) => {
    const { api } = declarationOf(table.rows[0].type);
    const server = servers[table.simulator];
    const skip = (what: string, why: string) => (console.log(`Left out: ${what}, because ${why}.`), []);
    if (!isConfigured(api, () => undefined)) return skip(api.title, "it has no settings in the environment");
    const rows = table.rows.flatMap((row) =>
      reasonToSkip(row, disruptive) ? skip(displayType(row.type), reasonToSkip(row, disruptive)) : [row],
    );
    if (!server && rows.some(({ create }) => create.args.server)) return skip(api.title, "no server was named for it");
    return rows.length > 0 ? [{ ...table, rows: rows.map((row) => forLiveAccount(row, prefix, server)) }] : [];
  });
}

async function main() {
  const options = {
    yes: { type: "boolean" },
    disruptive: { type: "boolean" },
    server: { type: "string" },
    "multicraft-server": { type: "string" },
  } as const;
  const { values, positionals } = parseArgs({ allowPositionals: true, options });
  if (positionals.length !== 1) throw new Error(USAGE);
  const prefix = `hk${randomBytes(2).toString("hex")}`;
  const tables = plan(
    vendorNamed(positionals[0]),
    prefix,
    {
      pebblehost: values.server,
      multicraft: values["multicraft-server"],
    },
    values.disruptive,
  );
  const rows = tables.flatMap((table) => table.rows);
  if (rows.length === 0) throw new Error(`There is nothing to run.\n${USAGE}`);

  console.log(
    `\nThis creates, changes, replaces and deletes the following, up to three times each. It may cost money.\nEvery name starts with ${prefix}.`,
  );
  for (const { type, args } of [...prerequisites(rows), ...rows.map((row) => subject(row, "create"))]) {
    console.log(
      `  ${displayType(type)} ${JSON.stringify(args, (key, value) => (/key|cert|password/i.test(key) ? "..." : value)).slice(0, 130)}`,
    );
  }
  if (!values.yes && !(await confirmed())) return;

  const engine = Object.assign(new LiveEngine(process.env, [], prefix), { labelPrefix: `${prefix}-` });
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => ((engine.interrupted = true), console.log("Stopping after this step, then cleaning up.")));
  }
  try {
    await runLifecycle(engine, tables, process.env);
    console.log(`${rows.length} resource type(s) passed, and nothing is left.`);
  } catch (error) {
    console.error(`${error.message}\n\nCleaning up...`);
    const left = await engine.cleanUp();
    for (const { entry, error: reason } of left)
      console.error(`Delete ${displayType(entry.type)} ${currentId(entry)} by hand: ${reason}`);
    throw new Error(
      left.length > 0
        ? `The run failed, and ${left.length} object(s) are left.`
        : "The run failed, and nothing is left.",
      { cause: error },
    );
  }
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
