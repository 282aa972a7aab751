import { describeWithCommands, DOMAIN } from "../../../support/baota";
import { backend, deployingForEachTest, installMysqldump } from "../../../support/deploying";
import { secret } from "../../../support/program";
import { stepsOf } from "../../../support/steps";

describeWithCommands("a failed migration", () => {
  const { world, program, baota } = deployingForEachTest();

  test("names its table, and its restore command is whole though passwords are words of it", async () => {
    installMysqldump(baota());
    const database = stepsOf("baota:Database")("db", { name: "shop", password: "databases" });
    await world.engine.up([program(backend)[0], database]);
    const [site, app] = program(backend, {
      service: { command: "node server.js", env: { DB_NAME: "shop", ROOT: secret("mysql") } },
      backupDatabases: ["shop"],
      beforeSwitch: ['echo "Table $DB_NAME.orders as $ROOT"; false'],
    });
    const { error } = await world.engine.up([site, database, app]);
    expect(error).toContain("| Table shop.orders as [secret]");
    expect(error).toMatch(
      new RegExp(`/www/backup/hostkit/${DOMAIN}/databases/[\\w-]+/shop.sql.gz.*/mysql/bin/mysql -u`),
    );
  });
});
