// Compiled by definition.test.ts, and never run. Each wrong combination stands under a comment that expects its error.
import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import {
  consentToDataLoss,
  defineObject,
  defineSetting,
  defineSlot,
  inPlace,
  replaces,
  replacesLosingData,
} from "../../../provider/declaration";

const names = { type: "test:Thing", api: lunanodeApi, evidence: "inferred" } as const;
const inputs = { name: replaces(z.string()), zone: replaces(z.string()) };
const list = async () => [{ id: "1", name: "a" }];
const find = async () => ({ id: "1", name: "a" });
const nothing = async () => undefined;
const closer = async () => ({});
const parent = { argument: "zone", is: { noun: "zone", list } } as const;
const identity: "name"[] = ["name"];
const unread = { ...names, inputs, identity, create: nothing, delete: nothing };
const object = { ...unread, list };
const setting = { ...names, inputs, identity, list, converge: nothing };
const slot = { ...names, inputs, parent, id: "only", detail: closer, converge: nothing, delete: nothing };

// Each of these is right, so that an error below has the one cause that is named.
defineObject(object);
defineObject({ ...unread, find, parent, supplement: closer });
defineObject({ ...object, identity: { anonymous: ["zone"] } });
defineObject({ ...object, identity: { by: ["name", "zone"], lasting: ["name"], idMayChange: true } });
defineObject({ ...object, inputs: { ...inputs, size: inPlace(z.int()) }, converge: nothing });
defineObject({
  ...object,
  inputs: { ...inputs, disk: replacesLosingData(z.int()), allowDataLoss: consentToDataLoss() },
});
defineObject({ ...object, memo: { at: z.int() }, create: async (_api, _wanted, { memo }) => memo.at?.toFixed() });
defineSetting({ ...setting, restore: async (_api, _live, run) => run.original.name });
defineSlot(slot);

// @ts-expect-error An object must be made.
defineObject({ ...names, inputs, identity, list, delete: nothing });
// @ts-expect-error An object must be deleted.
defineObject({ ...names, inputs, identity, list, create: nothing });
// @ts-expect-error An object is not restored.
defineObject({ ...object, restore: nothing });
// @ts-expect-error An object has no original values.
defineObject({ ...object, delete: async (_api, _live, run) => run.original });
// @ts-expect-error A setting is not made.
defineSetting({ ...setting, create: nothing });
// @ts-expect-error A setting is not deleted.
defineSetting({ ...setting, delete: nothing });
// @ts-expect-error A setting must converge.
defineSetting({ ...names, inputs, identity, list });
// @ts-expect-error A setting cannot be discarded.
defineSetting({ ...setting, converge: async (_api, _live, _wanted, run) => run.discard() });
// @ts-expect-error A setting is never anonymous.
defineSetting({ ...setting, identity: { anonymous: [] } });
// @ts-expect-error A slot must be in a place.
defineSlot({ ...slot, parent: undefined });
// @ts-expect-error A slot has no identity of its own.
defineSlot({ ...slot, identity });
// @ts-expect-error A slot is not made.
defineSlot({ ...slot, create: nothing });

// @ts-expect-error It must be listed or found.
defineObject(unread);
// @ts-expect-error It cannot be both.
defineObject({ ...object, find });
// @ts-expect-error A closer look is whole, or it is not.
defineObject({ ...object, detail: closer, supplement: closer });
// @ts-expect-error A reading has an id.
defineObject({ ...unread, list: async () => [{ name: "a" }] });
// @ts-expect-error A reading has each argument's type.
defineObject({ ...unread, list: async () => [{ id: "1", name: 5 }] });

// @ts-expect-error An identity is made of arguments.
defineObject({ ...object, identity: ["label"] });
// @ts-expect-error So is its lasting part.
defineObject({ ...object, identity: { by: ["name"], lasting: ["label"] } });
// @ts-expect-error What is anonymous has no lasting part.
defineObject({ ...object, identity: { anonymous: ["zone"], lasting: ["name"] } });
// @ts-expect-error What is anonymous could not be found under a new id.
defineObject({ ...object, identity: { anonymous: ["zone"], idMayChange: true } });
// @ts-expect-error A parent is named by an argument.
defineObject({ ...object, parent: { ...parent, argument: "server" } });

// @ts-expect-error What changes in place needs converge.
defineObject({ ...object, inputs: { ...inputs, size: inPlace(z.int()) } });
// @ts-expect-error What loses data needs a way to consent.
defineObject({ ...object, inputs: { ...inputs, disk: replacesLosingData(z.int()) } });

// @ts-expect-error A note must be declared.
defineObject({ ...object, create: async (_api, _wanted, { memo }) => memo.at });
// @ts-expect-error A note has its schema's type.
defineObject({ ...object, memo: { at: z.int() }, create: async (_api, _wanted, { memo }) => void (memo.at = "noon") });
// @ts-expect-error A note may be absent.
defineObject({ ...object, memo: { at: z.int() }, create: async (_api, _wanted, { memo }) => memo.at.toFixed() });
// @ts-expect-error The lifecycle keeps a note of this name.
defineObject({ ...object, memo: { original: z.string() } });
