import fc from "fast-check";
import { cronFields } from "../../../../provider/text/cron";
import {
  canonicalPanelCron,
  cronAsRead,
  cronForPanel,
  mayRunAt,
  samePanelTimes,
} from "../../../../resources/pebblehost/schedules/cron";
import { runTimes } from "../../../../sandbox/pebblehost/panel/cron";

const sent = (typed) => Object.values(cronForPanel(canonicalPanelCron(typed))).join(" ");

test.each([
  ["0 4/24 * * *", "0 4 * * *"],
  ["5/60 22-2 * * *", "5 0,1,2,22,23 * * *"],
  ["44,3 */6 * * sat-sun", "3,44 */6 * * 0,6"],
  ["0 4 */1 * mon", "0 4 * * 1"],
  ["0 4 l * *", "0 4 L * *"],
  ["0 4 15w * ?", "0 4 15W * *"],
  ["0 4 * * FriL", "0 4 * * 5L"],
  ["0 4 * * mon#2", "0 4 * * 1#2"],
])("%s is sent as %s", (typed, expected) => expect(sent(typed)).toBe(expected));

test.each(["0 4 LW * *", "0 4 1,L * *", "0 4 * * 1#6", "0 4 32W * *"])("%s is refused", (typed) =>
  expect(() => canonicalPanelCron(typed)).toThrow(/^has /),
);

test.each([
  ["0 4-23/24 * * *", "0 0 * * *"],
  ["*/90 4 * * *", "30 4 * * *"],
  ["0 4 * * SAT-SUN", "0 4 * * 6"],
  ["0 4 * * 7-7", "0 4 * * *"],
  ["0 4 */1 * 1", "0 4 * * *"],
  ["44,3 4 * * *", "44 4 * * *"],
  ["0 22-23,0-2 * * *", "0 22,23 * * *"],
  ["0 4 ? JAN MON#1", "0 4 * 1 1#1"],
])("the panel's %s means %s", (held, meant) =>
  expect(samePanelTimes.normalize(cronAsRead(held.split(" ")))).toEqual(samePanelTimes.normalize(meant)),
);

test("a next run at another time is noticed, by the panel's own clock", () => {
  expect(mayRunAt("0 4 * * 1", "2026-12-21T04:00:00+08:00")).toBe(true);
  expect(mayRunAt("0 4 * * 1", "2026-12-21T00:00:00+00:00")).toBe(false);
  expect(mayRunAt("0 4 * * 2", "2026-12-21T04:00:00+00:00")).toBe(false);
});

test("whatever is typed, the simulated panel runs it at the times meant, and it reads back as the same", () => {
  const field = (min, max) => {
    const value = fc.integer({ min, max });
    const step = fc.integer({ min: 1, max: max - min });
    const item = fc.oneof(
      value.map(String),
      fc.tuple(value, value).map((ends) => ends.join("-")),
      fc
        .tuple(
          fc.oneof(value, fc.constant("*")),
          fc.oneof(step, fc.constant(Math.min(max - min + 1, max === 7 ? 7 : 60))),
        )
        .map((parts) => parts.join("/")),
    );
    return fc.oneof(
      fc.constant("*"),
      fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join()),
    );
  };
  const [from, minutes] = [Date.UTC(2027, 0, 29), 8 * 1440];
  fc.assert(
    fc.property(fc.tuple(field(0, 59), field(0, 23), field(1, 31), field(0, 7)), ([minute, hour, day, weekday]) => {
      const meant = canonicalPanelCron(`${minute} ${hour} ${day} * ${weekday}`);
      const fields = Object.values(cronFields(sent(meant)));
      const { minutes: at, hours } = samePanelTimes.normalize(meant) as { minutes: number[]; hours: number[] };
      const days = Array.from({ length: 8 }, (_, index) => from + index * 86_400_000).filter((day) =>
        mayRunAt(meant, new Date(day + (hours[0] * 60 + at[0]) * 60_000).toISOString()),
      );
      const expected = days.flatMap((day) => hours.flatMap((h) => at.map((m) => day + (h * 60 + m) * 60_000)));
      expect([...runTimes(fields as never, "UTC", from - 1, from + minutes * 60_000 - 1)].join()).toBe(expected.join());
      expect(samePanelTimes.normalize(cronAsRead(fields))).toEqual(samePanelTimes.normalize(meant));
    }),
    { seed: 17, numRuns: 200 },
  );
});
