// Prepares arguments for serialisation. Pulumi would send a Date or a Map as `{}`, and a buffer as a map of bytes.
import { isUtf8 } from "node:buffer";
import * as pulumi from "@pulumi/pulumi";
import type { Field } from "../declaration/types";
import { UNFIT } from "../declaration/values";
import { withSecretLeaves } from "./secret-leaves";

function isPulumis(value: object): boolean {
  const { Asset, Archive } = pulumi.asset;
  return [pulumi.Output, pulumi.Resource, Asset, Archive].some((kind) => kind.isInstance(value));
}

/** Converts a value to plain data. A part that cannot be converted is marked, so that `check` refuses it. */
export function carried(given: unknown): unknown {
  const unfit = (kind: string): object => ({ [UNFIT]: kind });
  if (typeof given === "string") return /\p{Cs}/u.test(given) ? unfit("text with half a character") : given;
  if (["bigint", "function", "symbol"].includes(typeof given)) return unfit(`a ${typeof given}`);
  if (typeof given !== "object" || given === null || isPulumis(given)) return given;
  if (Array.isArray(given)) return given.map(carried);
  if (Buffer.isBuffer(given)) {
    const utf16 = /^(fffe|feff)/.test(given.toString("hex", 0, 2));
    return isUtf8(given) ? given.toString() : unfit(`a Buffer that is ${utf16 ? "UTF-16 and " : ""}not UTF-8 text`);
  }

  const kind = Object.prototype.toString.call(given).slice("[object ".length, -1);
  if (kind === "Promise") return (given as Promise<unknown>).then(carried);
  if (kind === "Date") return (given as Date).toJSON() ?? "Invalid Date";
  if (kind !== "Object") return unfit(`a ${kind}`);
  return Object.fromEntries(Object.entries(given).map(([key, member]) => [key, carried(member)]));
}

/** An archive travels as its path: the engine would read the whole of it into memory. */
function pathOf(given: unknown): unknown {
  if (pulumi.Output.isInstance(given)) return given.apply(pathOf);
  if (given instanceof Promise) return given.then(pathOf);
  return pulumi.asset.Archive.isInstance(given) && "path" in given ? given.path : given;
}

function secretWhere(test: (given: unknown) => boolean, given: unknown): unknown {
  if (pulumi.Output.isInstance(given)) return given.apply((known) => secretWhere(test, known));
  if (given instanceof Promise) return given.then((known) => secretWhere(test, known));
  return test(given) ? pulumi.secret(given) : given;
}

/** What the engine is sent for one argument. Lowering it again changes nothing. */
export function lower(field: Field | undefined, given: unknown): unknown {
  if (given === undefined) return undefined;
  const data = field?.localPath ? pathOf(carried(given)) : carried(given);
  const value = field?.lower ? field.lower(data) : data;
  if (field?.secretIf) return secretWhere(field.secretIf, value);
  if (field?.secretByLeaf && !field.secret) return withSecretLeaves(value, field.encrypted);
  return field?.secret && value !== null ? pulumi.secret(value) : value;
}
