import type { CronFields } from "../../sandbox/core/cron";
import { nextRun, readCron } from "../../sandbox/pebblehost/panel/cron";
import { differences, report, type Rules } from "./pebblehost/comparison";
import {
  inOrderServed,
  notSimulated,
  overlaps,
  preparations,
  recording,
  type Stage,
  startStage,
} from "./pebblehost/pterodactyl-stage";

const FREE = new RegExp(
  `^(${[
    "(created|updated|modified|completed|last_run)_at|request_id|checksum|bytes|password|username|image|uptime",
    "ip|address|node|memory|invocation|docker_images?|egg_features|(raw_)?startup_command|(memory|disk)_bytes",
    "cpu_absolute|network_.x_bytes",
  ].join("|")})$`,
);

/** Stands for the bodies that the recording gives only the size of. */
function bytes(size: string, name = "") {
  const content = Buffer.alloc(Number(size), 0xfe);
  if (name.endsWith(".zip")) content.write("PK\x03\x04");
  return content;
}

function bodyOf({ json, text }) {
  if (json) return JSON.stringify(json);
  if (!text?.startsWith("multipart:")) return /^<\d+ bytes>$/.test(text) ? bytes(text.slice(1, -7)) : text;
  const form = new FormData();
  for (const [, field, name, size] of text.matchAll(/(\w+)=(\S+) \((\d+) bytes\)/g)) {
    form.append(field, new Blob([bytes(size, name)]), name);
  }
  return form;
}

/** Takes out of a text what differs from one installation or moment to the next. */
function steady(text: string) {
  // A repeat over megabytes would overflow the stack.
  if (text !== "" && !/[^\ufffd]/.test(text)) return "<binary>";
  return text
    .replace(/^http:\/\/[^/]+/, "")
    .replace(/token=[\w-]+|request.id: [\w-]+|^Backup at .*/g, "*")
    .replace(/^<\d+ bytes>$/, "<binary>");
}

/** The node lists files in no order, and the panel so lists databases. Help texts are the installation's own. */
function tidy(body) {
  return JSON.parse(JSON.stringify(body ?? null), (key, value) => {
    if (key === "keys") return Object.keys(value).sort();
    if (value?.description && (value.keys || value.env_variable)) return { ...value, description: "" };
    if (value?.is_default === false) return { ...value, port: 0 };
    const unordered = key === "data" && /file_object|server_database/.test(value[0]?.object);
    return unordered ? value.toSorted((a, b) => a.attributes.name.localeCompare(b.attributes.name)) : value;
  });
}

function player({ panel }: Stage) {
  /** The simulator's id for each recorded one, by kind of object. */
  const ids = new Map<string, unknown>();
  const KINDS = { schedules: "server_schedule", tasks: "schedule_task", databases: "server_database" };
  const kinds = { ...KINDS, users: "server_subuser", allocations: "allocation", backups: "backup" };
  let signedToken = "";

  function pairIds(recorded, actual) {
    if (recorded?.data?.[0]?.object === "backup")
      recorded.data.forEach((item, index) => pairIds(item, actual.data[index]));
    const key = recorded?.attributes?.uuid ? "uuid" : "id";
    if (!Object.values(kinds).includes(recorded?.object) || !actual?.attributes) return;
    const name = `${recorded.object} ${recorded.attributes[key]}`;
    if (!ids.has(name)) ids.set(name, actual.attributes[key]);
  }

  const withOurIds = (body) =>
    JSON.parse(JSON.stringify(body ?? null), (_, value) => {
      const key = value?.attributes?.uuid ? "uuid" : "id";
      const id = ids.get(`${value?.object} ${value?.attributes?.[key]}`);
      return typeof id === typeof value?.attributes?.[key] && id
        ? { ...value, attributes: { ...value.attributes, [key]: id } }
        : value;
    });

  return async function play({ request, reply }): Promise<string[]> {
    const path = request.path
      .replace(/(?<=\/(\w+)\/)[\w-]+/g, (id, parent) => ids.get(`${kinds[parent]} ${id}`) ?? id)
      .replace("SIGNED-TOKEN", signedToken);
    const type = request.json ? "application/json" : request.type;
    const response = await fetch((request.to === "node" ? panel.node : panel.endpoint).url + path, {
      method: request.method,
      redirect: "manual",
      body: bodyOf(request),
      headers: {
        authorization: `Bearer ${request.as ?? panel.env.PEBBLEHOST_TOKEN}`,
        accept: request.accept ?? "application/json",
        ...(type && { "content-type": type }),
      },
    });
    const text = await response.text();
    const json = response.headers.get("content-type")?.includes("json") ? JSON.parse(text) : undefined;
    signedToken = /token=(\w+)/.exec(json?.attributes?.url)?.[1] ?? signedToken;
    pairIds(reply.json, json);

    const names = Object.keys(reply.headers ?? {}).filter((name) => reply.status !== 302 || name === "location");
    const headers = (read) => Object.fromEntries(names.map((name) => [name, read(name)]));
    const page = response.status === 302 ? "<HTML redirect page>" : text;
    const rules: Rules = {
      free: FREE,
      same: (recorded, actual, key) =>
        key === "retry-after"
          ? Math.abs(Number(recorded) - Number(actual)) < 30
          : typeof recorded === "string" && steady(recorded) === steady(String(actual)),
    };
    return differences(
      {
        status: reply.status,
        json: tidy(withOurIds(reply.json)),
        text: reply.text ?? "",
        headers: headers((name) => reply.headers[name]),
      },
      {
        status: response.status,
        json: tidy(json),
        text: json ? "" : page,
        headers: headers((name) => response.headers.get(name)),
      },
      rules,
    );
  };
}

test("the pterodactyl dialect answers as the recorded panel did", async () => {
  const stage = await startStage();
  const play = player(stage);
  const runs = Object.values<Parameters<typeof play>[0][]>(recording.runs);
  const failed = new Map<string, string[]>();
  try {
    for (const [run, cases] of runs.entries()) {
      const played = new Set<number>();
      for (const index of inOrderServed(run, cases.length)) {
        if (played.has(index)) continue;
        preparations[run][index]?.(stage);
        const together = overlaps[run]?.find((group) => group.includes(index)) ?? [index];
        const pending = [];
        for (const each of together) {
          played.add(each);
          const arrived = stage.panel.endpoint.calls.length;
          pending.push(play(cases[each]).then((found) => found.length > 0 && failed.set(`${run}/${each}`, found)));
          // They overlap, but arrive in this order.
          while (together.length > 1 && stage.panel.endpoint.calls.length === arrived) await new Promise(setImmediate);
        }
        await Promise.all(pending);
      }
    }
  } finally {
    await stage.panel.close();
  }
  const excused = Object.entries(notSimulated).map(([reason, byRun]) => ({
    reason,
    cases: Object.entries(byRun).flatMap(([run, indexes]) => indexes.map((index) => `${run}/${index}`)),
  }));
  const total = runs.flat().length;
  const notes = excused.map(({ reason, cases }) => `${cases.length} not simulated: ${reason}`);
  report("pterodactyl", total - failed.size, total, notes);
  const expected = excused.flatMap(({ cases }) => cases);
  expect([...failed].filter(([name]) => !expected.includes(name))).toEqual([]);
  expect(failed.size).toBe(expected.length);
  expect([...stage.panel.endpoint.crashes, ...stage.panel.node.crashes]).toEqual([]);
});

// As the panel's cron library answered. The recording has no such text.
test.each([
  ["44,3 4 * * *", "2027-04-17T08:50", "2027-04-18T04:44"],
  ["0 22,5 11,10 * *", "2027-09-01T05:32", "2027-09-10T22:00"],
  ["0 18-21/23 4-28 * *", "2027-04-27T04:19", undefined],
  ["0 19 6,L * *", "2027-10-31T05:53", undefined],
])("the next run of %s after %s is %s", (cron, after, expected) => {
  const next = nextRun(cron.split(" ") as CronFields, "UTC", Date.parse(`${after}Z`));
  expect(next && new Date(next).toISOString().slice(0, 16)).toBe(expected);
});

test("cron is read as the recorded panel read it", () => {
  const count = (length: number, start: number, stepMs: number, matches: (time: Date) => boolean) =>
    Array.from({ length }, (_, index) => new Date(start + index * stepMs)).filter(matches).length;
  const mismatches = recording.cron.filter(({ cron, status, at = "2026-12-20T23:30:00Z", ...recorded }) => {
    const fields = cron.split(" ") as CronFields;
    const next = nextRun(fields, "UTC", Date.parse(at));
    if (status !== 200 || !next) return status === 200 || next !== undefined;
    const { atTime, onDay } = readCron(fields);
    const actual = {
      next_run_at: new Date(next).toISOString().replace(".000Z", "+00:00"),
      runs_a_day: count(1440, 0, 60_000, atTime),
      days_in_2027: count(365, Date.UTC(2027, 0), 86_400_000, onDay),
    };
    return Object.keys(recorded).some((key) => recorded[key] !== actual[key]);
  });
  report("pterodactyl cron", recording.cron.length - mismatches.length, recording.cron.length, []);
  expect(mismatches).toEqual([]);
});
