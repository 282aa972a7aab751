import { raise } from "../exception";
import type { Params } from "../params";

/** A project action's arguments: JSON in the form field `data`, where values keep their types. */
export class Fields {
  private readonly values: Map<string, unknown>;

  constructor(params: Params) {
    this.values = new Map(params.has("data") ? Object.entries(params.json("data") as object) : []);
  }

  optional(name: string): unknown {
    return this.values.get(name);
  }

  required(name: string): unknown {
    return this.values.has(name) ? this.values.get(name) : raise(`'dict_obj' object has no attribute '${name}'`);
  }

  text(name: string, fallback?: string): string {
    const value = this.optional(name) ?? fallback;
    return typeof value === "string" ? value : raise(`${name} is not a string`);
  }

  integer(name: string, fallback?: number): number {
    const value = String(this.optional(name) ?? fallback);
    return /^\s*-?\d+\s*$/.test(value) ? Number(value) : raise(`${name} is not an integer`);
  }
}
