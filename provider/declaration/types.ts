// What users' editors see of a declaration. Nothing here mentions zod, so their compiler need not load it.
import type * as pulumi from "@pulumi/pulumi";

/** How a change of an argument is carried out. A `local` one only steers this library. */
export type Change = "inPlace" | "replaces" | "local";

export interface Traits<Value> {
  /** Kept secret in state and output, even when it is passed as a plain string. */
  secret?: boolean;
  /** Kept secret when it is given as something that passes this test. Of a map, only the entries that pass are masked. */
  secretIf?(given: unknown): boolean;
  /**
   * The value holds an application's settings. Pulumi's secrets and what looks like a credential stay secret, leaf by
   * leaf, and the rest is shown. Beside `secret`, no leaf is shown in a preview, and still only those are masked in text.
   */
  secretByLeaf?: boolean;
  /** Beside `secretByLeaf`: the members in which a preview shows the names, and every value is encrypted. */
  encrypted?: string[];
  /** The vendor does not return the value reliably, so the declared value is trusted. */
  unreadable?: boolean;
  /** Omitting the argument clears it. Without this trait, an omitted argument keeps the vendor's value. */
  removable?: boolean;
  /** The value is a map whose keys are separate settings, so several resources can each manage some keys. */
  keyed?: boolean;
  /** The arguments that cannot be given together with this one. */
  insteadOf?: string[];
  /** The arguments whose change can change this one at the vendor, while it is omitted. */
  changesWith?: string[];
  /** Only one object can have the value, or an item of it, at a time, so a replacement that keeps it deletes first. */
  exclusive?: boolean;
  /** The value is the id of a resource of this type, a list of such ids, or a list of objects with one under `…Id`. */
  refersTo?: string;
  /** Omitting the argument grants the widest access, so a newly empty value is refused as a likely mistake. */
  emptyMeansAnyone?: boolean;
  /** What the vendor has when nobody has chosen. Writing it out is no change, and `discover` leaves it out. */
  vendorDefault?: Value;
  /** Reduces a value to what it means. Two values are equal if this makes them so. */
  normalize?(value: NonNullable<Value>): unknown;
  /** Why a change cannot be made, if it cannot. */
  forbid?(from: NonNullable<Value>, to: NonNullable<Value>): string | undefined;
  /** Rewrites a value before the engine sees it, and may print it. Runs in the program. */
  lower?(given: unknown): unknown;
}

export interface NameStyle {
  maxLength: number;
  separator: string;
}

/** One argument: users pass a `Given`, and the resource works with a `Value`. */
export interface Field<Given = unknown, Value = unknown> extends Traits<Value> {
  readonly types?: { given: Given; value: Value };
  schema: unknown;
  change: Change;
  losesData?: boolean;
  /** Computed in `review` and shown in previews, but not an argument. */
  derived?: boolean;
  /** The argument that this value is derived from. `ignoreChanges` on that argument also freezes this value. */
  from?: string;
  autoName?: NameStyle;
  /** A path on this machine, which may be given as a `FileArchive`. */
  localPath?: boolean;
}

/** An argument whose type tells what a change of it does, so that the compiler can check the definition against it. */
export type InPlace<Given, Value> = Field<Given, Value> & { change: "inPlace" };
export type LosingData<Given, Value> = Field<Given, Value> & { losesData: true };

export interface OutputField<Value = unknown> {
  readonly types?: { value: Value };
  secret: boolean;
  /** The arguments whose update can change this output. If unset, any update can, so previews show it as unknown. */
  changesWith?: string[];
  /** State of an older version lacks it, and an update fills it in. That update is only planned if the program reads it. */
  isAddedLater?: boolean;
  /** For an output that is also an input: whether the vendor is sure to keep this value exactly as given. */
  asGiven?(value: string): boolean;
  /** Whether this update can change the output even though no argument in `changesWith` changes. */
  unless?(prior: Record<string, unknown>, wanted: Record<string, unknown>): boolean;
}

export type Fields = Record<string, Field>;
export type OutputFields = Record<string, OutputField>;

type GivenOf<F> = F extends { types?: { given: infer Given } } ? Given : never;
type ValueOf<F> = F extends { types?: { value: infer Value } } ? Value : never;
export type Values<F> = { [Key in keyof F]: ValueOf<F[Key]> };

// `FileArchive` and not its base class, which has no members, so that every type would match it.
export type Archive = pulumi.asset.FileArchive;
type Nested<T> = T extends Date | Archive
  ? T
  : T extends readonly (infer Item)[]
    ? readonly pulumi.Input<Nested<Item>>[]
    : T extends object
      ? { [Key in keyof T]: pulumi.Input<Nested<T[Key]>> }
      : T;

type IsRequired<F> = [GivenOf<F>] extends [never] ? false : undefined extends GivenOf<F> ? false : true;

/** A resource's declaration, as far as its types go. */
export interface Declared<I = Fields, O = OutputFields> {
  type: string;
  inputs: I;
  outputs: O;
}

export type ArgsOf<D extends { inputs: unknown }, I = D["inputs"]> = {
  [Key in keyof I as IsRequired<I[Key]> extends true ? Key : never]: pulumi.Input<Nested<GivenOf<I[Key]>>>;
} & {
  [Key in keyof I as undefined extends GivenOf<I[Key]> ? Key : never]?: pulumi.Input<Nested<GivenOf<I[Key]>>>;
};

type Outputs<F> = { readonly [Key in keyof F]: pulumi.Output<ValueOf<F[Key]>> };

export interface ResourceClass<I, O> {
  /**
   * @param name The resource's name, unique in the stack.
   * @param args What it should be.
   * @param opts Pulumi's standard options. `import` adopts an object that exists already.
   */
  new (
    name: string,
    args: ArgsOf<{ inputs: I }>,
    opts?: pulumi.CustomResourceOptions,
  ): pulumi.CustomResource & Outputs<Omit<I, keyof O>> & Outputs<O>;
  /** Reads an existing object by its id, without managing it. */
  get<T>(
    this: new (...args: never[]) => T,
    name: string,
    id: pulumi.Input<pulumi.ID>,
    opts?: pulumi.CustomResourceOptions,
  ): T;
}

export interface LookupOptions {
  /** The account or panel to ask. By default, the parent's, else the one in the stack's config or the environment. */
  provider?: pulumi.ProviderResource;
  /** A resource, such as a component, whose provider for this vendor is used. */
  parent?: pulumi.Resource;
}

export interface LookupOutputOptions extends LookupOptions {
  /** Resources to wait for. While one of them is yet to be made, the result is unknown. */
  dependsOn?: pulumi.ResourceOptions["dependsOn"];
}

export type Inputs<T> = { [Key in keyof T]: pulumi.Input<T[Key]> };
