import { join } from "node:path";
import { Driver, selfSigned } from "../sandbox/baota/driver";
import { runPython } from "./python";

const REQUIREMENTS = ["aapanel-mcp==1.3.0", "mcp==1.30.0", "pybtpanel==1.1"];
const SITE = "shop.example.com";
const ROOT = `/www/wwwroot/${SITE}`;

describe.each(["bt", "aa"] as const)("third-party clients on the %s dialect", (panel) => {
  let driver: Driver;
  beforeEach(async () => {
    driver = await Driver.start({ panel });
  });
  afterEach(async () => {
    await driver.panel.close();
    expect(driver.panel.endpoint.crashes).toEqual([]);
  });

  /** Calls the client's functions in order, and returns each reply under the function's name. */
  const run = (CLIENT: string, calls: Record<string, object>, env = {}) =>
    runPython(REQUIREMENTS, join(__dirname, "baota.py"), {
      ...driver.panel.env,
      CLIENT,
      CALLS: JSON.stringify(calls),
      ...env,
    });
  const refusals = (replies: object) =>
    Object.entries(replies).filter(([, reply]) => reply?.status === false || typeof reply === "string");

  test.each([
    ["pybtpanel", "get_systeminfo"],
    ["aapanel-mcp", "site_list"],
  ])("%s is refused with a wrong key", async (client, call) => {
    const replies = await run(client, { [call]: {} }, { BAOTA_API_KEY: "wrong" });
    expect(JSON.stringify(replies[call])).toMatch(/密钥校验失败|key verification failed/);
  });

  test("pybtpanel takes a site through its life", async () => {
    const noExtras = {
      ftp: false,
      ftp_username: "",
      ftp_password: "",
      sql: false,
      codeing: "",
      datauser: "",
      datapassword: "",
    };
    const webname = { domain: SITE, domainlist: [`www.${SITE}`], count: 1 };
    const site = { site_id: 1, webname: SITE };
    driver.panel.writeFile("/www/wwwroot/moved/index.html", "old");
    const replies = await run("pybtpanel", {
      get_systeminfo: {},
      add_site: { webname, path: ROOT, type_id: 0, station_type: "PHP", version: "82", port: 80, ps: "", ...noExtras },
      set_ps: { site_id: 1, ps: "a<b" },
      set_sitepath: { site_id: 1, path: "/www/wwwroot/moved" },
      set_filebody: { path: "/www/wwwroot/moved/index.html", data: "你好" },
      get_filebody: { path: "/www/wwwroot/moved/index.html" },
      set_sitebackup: { site_id: 1 },
      get_sitebakeups: { page: 1, limit: 10, tojs: "", search: 1 },
      del_backup: { backup_id: 1 },
      get_sitedomainlist: { site_id: 1 },
      stop_site: site,
      get_sitelist: { search: "shop" },
      start_site: site,
    });
    expect(refusals(replies)).toEqual([]);
    expect(replies).toMatchObject({
      get_filebody: { data: "你好" },
      get_sitebakeups: { data: [{ pid: 1 }] },
      get_sitedomainlist: [{ name: SITE }, { name: `www.${SITE}` }],
      get_sitelist: { data: [{ name: SITE, status: "0", ps: "a&lt;b" }] },
    });
    expect((await driver.visit(`www.${SITE}`)).text).toBe("你好");

    const { get_sitepath } = await run("pybtpanel", {
      get_sitepath: { site_id: 1 },
      del_site: { ...site, path: 1, database: null, ftp: null },
    });
    expect(get_sitepath).toBe("/www/wwwroot/moved");
    expect([driver.state.sites, driver.state.backups]).toEqual([[], []]);
  });

  test("the three calls for which pybtpanel misnames a parameter get the 404 page", async () => {
    await driver.addSite(SITE);
    const replies = await run("pybtpanel", {
      add_domain: { site_id: 1, webname: SITE, domain: "b.example.com" },
      del_domain: { site_id: 1, webname: SITE, domain: SITE, port: 80 },
      set_siteaccesslogs: { site_id: 1, path: "/public" },
    });
    expect(Object.values(replies)).toEqual(Array(3).fill(expect.stringContaining("404 Not Found")));
  });

  test("aapanel-mcp sets up a site with a database, an FTP user and a cron job, and removes them", async () => {
    const { key, cert } = selfSigned(SITE);
    await driver.putZip("/www/wwwroot/build.zip", { "app/page.html": "built" });
    const created = await run("aapanel-mcp", {
      site_create: { webname: SITE, path: ROOT, version: "82", ps: "shop" },
      site_set_php_version: { siteName: SITE, version: "83" },
      site_set_ssl: { siteName: SITE, key, csr: cert },
      site_get_ssl: { siteName: SITE },
      site_set_redirect: {
        sitename: SITE,
        redirectname: "old",
        redirectpath: "/old",
        redirecturl: "https://example.org/new",
      },
      site_set_proxy: { sitename: SITE, proxyname: "api", proxydir: "/api", proxyurl: "http://127.0.0.1:3000" },
      site_list: {},
      file_unzip: { sfile: "/www/wwwroot/build.zip", dpath: ROOT },
      file_read: { path: `${ROOT}/app/page.html` },
      database_create: { name: "shop", username: "shop_user", password: "Secret123" },
      database_set_access: { name: "shop_user", access: "%" },
      ftp_create: { username: "deploy", password: "Secret123", path: ROOT },
      ftp_set_password: { id: "1", username: "deploy", password: "Secret456" },
      crontab_create: { name: "nightly", hour: "4", minute: "30", sBody: "true" },
    });
    expect(refusals(created)).toEqual([]);
    expect(created).toMatchObject({
      site_get_ssl: { csr: cert },
      file_read: { data: "built" },
      site_list: { data: [{ php_version: "8.3" }] },
    });
    expect(driver.state).toMatchObject({
      redirects: [{ redirectpath: "/old", tourl: "https://example.org/new" }],
      proxies: [{ proxydir: "/api", proxysite: "http://127.0.0.1:3000" }],
      databases: [{ name: "shop", mysql: { access: "%" } }],
      ftpUsers: [{ name: "deploy", password: "Secret456" }],
      cronJobs: [{ installed: { schedule: "30 4 * * *" } }],
    });

    const first = { id: "1", confirmed: true };
    const removed = await run("aapanel-mcp", {
      crontab_delete: first,
      ftp_delete: { ...first, username: "deploy" },
      database_delete: { ...first, name: "shop" },
      site_delete: { ...first, webname: SITE },
    });
    expect(refusals(removed)).toEqual([]);
    expect(driver.state).toMatchObject({ sites: [], databases: [], ftpUsers: [], cronJobs: [] });
    // It sends `path=0`, which keeps the files.
    expect(await driver.panel.snapshot(ROOT)).toHaveProperty(["app/page.html"]);
  });
});
