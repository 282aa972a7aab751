// Which dump `restore --before` takes. The sandbox has no MySQL, so each case only reads what the command sets out to do.
import { readdirSync } from "node:fs";
import { runPulumi } from "../../provider/pulumi-cli";
import { describeWithCommands, DOMAIN } from "../support/baota";
import { hostkit } from "../support/command";
import { deployingForEachTest, installMysqldump, version } from "../support/deploying";
import { succeeded } from "../support/program";
import { stepsOf } from "../support/steps";

jest.mock("../../provider/pulumi-cli");

describeWithCommands("restore --before", () => {
  const { world, program, output, baota } = deployingForEachTest(undefined, { backupDatabases: ["shop"] });
  const database = stepsOf("baota:Database")("db", { name: "shop" });
  const up = (number, command) => world.engine.up([database, ...program(version(number), { beforeSwitch: [command] })]);

  async function questionOf(before) {
    jest.mocked(runPulumi).mockImplementation(async ([name]) => ({
      exit: 0,
      stdout: name === "config" ? "{}" : await world.engine.exported(true),
      stderr: "",
    }));
    return (await hostkit(world.sandbox.env, "restore", "Database:db", "--before", before, "--yes")).stderr;
  }

  test("takes what a failed up prints, and the first of a release's attempts", async () => {
    installMysqldump(baota());
    const { error } = await up(1, "false");
    const [, failed] = /restore DATABASE --before (\S+)/.exec(error);
    expect(await questionOf(failed)).toContain(`from before ${failed} of ${DOMAIN}`);

    succeeded(await up(1, "true"));
    const later = readdirSync(baota().realPath(`/www/backup/hostkit/${DOMAIN}/databases`)).filter(
      (at) => at !== failed,
    );
    const [release] = output("releases");
    const offered = [...(await questionOf(release)).matchAll(/A later attempt .* --before (\S+)/g)];
    expect([later.length, offered.map(([, attempt]) => attempt)]).toEqual([1, later]);
    expect(await questionOf("nope")).toMatch(new RegExp(`no dump of shop from before nope.*${release}`));
  });
});
