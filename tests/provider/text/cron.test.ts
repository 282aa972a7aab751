import fc from "fast-check";
import { canonicalCron, cronFields, sameTimes } from "../../../provider/text/cron";
import { type CronFields, parseCron } from "../../../sandbox/core/cron";

test.each([
  ["  0   4 *\t* *\n", "0 4 * * *"],
  ["@Daily", "0 0 * * *"],
  ["00 04 01 JAN,july ?", "0 4 1 1,7 *"],
  ["0, 30 9-17 * * Mon-Fri", "0,30 9-17 * * 1-5"],
  ["5/15 */1 * * 7", "5-59/15 * * * 0"],
  ["0 22-2 * nov-feb sat-sun", "0 22-23,0-2 * 11-12,1-2 6-7"],
  ["0 0 * * fri-mon", "0 0 * * 5-6,0-1"],
  ["0 0 29 2 *", "0 0 29 2 *"],
])("%p is %p", (typed, canonical) => expect(canonicalCron(typed)).toBe(canonical));

test.each([
  ["", /five fields .* but has 0/],
  ["0 0 4 * * *", /but has 6. Leave out seconds/],
  ["@reboot", /one of @hourly, @daily/],
  ["0 24 * * *", /"24" as its hour, which must be from 0 to 23/],
  ["0 0 * * funday", /day of the week, .* a name such as mon/],
  ["*/90 * * * *", /step 90 in its minute/],
  ["0 0 * * 1#2", /"1#2" as its day of the week/],
  ["0 0 30 feb *", /would never run/],
])("%p is refused", (typed, reason) => expect(() => canonicalCron(typed)).toThrow(reason));

test("texts are equal when they select the same times", () => {
  const { normalize } = sameTimes;
  expect(normalize("*/20 0 * * sun")).toEqual(normalize("40,0,20 0 * 1-12 7"));
  expect(normalize("0 0 1-31 * 1")).not.toEqual(normalize("0 0 * * 1"));
  expect(normalize("0 0 L * *")).toBe("0 0 L * *");
  expect(cronFields("1 2 3 4 5")).toEqual({ minute: "1", hour: "2", dayOfMonth: "3", month: "4", dayOfWeek: "5" });
});

test("the canonical form is stable, and fires when the sandbox's cron fires the typed form", () => {
  const field = (min, max) => {
    const value = fc.integer({ min, max });
    const range = fc.tuple(value, value).map(([a, b]) => `${Math.min(a, b)}-${Math.max(a, b)}`);
    const stepped = fc.tuple(fc.oneof(fc.constant("*"), range), fc.integer({ min: 2, max: 6 }));
    const item = fc.oneof(
      value.map(String),
      range,
      stepped.map((parts) => parts.join("/")),
    );
    return fc.oneof(fc.constant("*"), fc.array(item, { minLength: 1, maxLength: 3 }).map(String));
  };
  const days = Array.from({ length: 60 }, (_, index) => new Date(Date.UTC(2026, 0, 1 + index * 5, index)));
  const firings = (fields) => days.map(parseCron(fields as CronFields));
  fc.assert(
    fc.property(field(0, 23), field(1, 28), field(1, 12), field(0, 7), (...rest) => {
      const canonical = canonicalCron(["0", ...rest].join(" "));
      expect(canonicalCron(canonical)).toBe(canonical);
      expect(firings(canonical.split(" "))).toEqual(firings(["0", ...rest]));
    }),
    { seed: 1, numRuns: 200 },
  );
});
