import * as typed from "../index";
import * as lazy from "../lazy";

test("the run-time entry has every namespace that the types promise", () => {
  expect({ ...lazy }).toEqual({ ...typed });
});
