import { refuse } from "./errors";

export interface Setting {
  /** An `address` says where the API is. A `detail`, such as a certificate's fingerprint, holds only for that address. */
  role: "credential" | "address" | "detail";
  required?: boolean;
}

export interface Connection {
  /** Differs when the settings may lead to another account. Only a digest of it is stored. */
  readonly account: string;
  /** How far the server's clock was ahead of ours in its last reply, if it told. */
  readonly clockSkewMs: number | undefined;
  /** Clears its caches, and tries refused credentials again. */
  expire(): void;
  close(): Promise<void>;
}

/** One API: what it is called, which settings it takes, and how to connect. */
export interface ApiKind<Api extends Connection = Connection> {
  title: string;
  namespace: string;
  settings: Record<string, Setting>;
  connect(settings: Record<string, string>): Api;
  /** The API's signatures include the time, so they fail if this machine's clock is wrong. */
  signsTime?: boolean;
  /** One read that needs valid credentials. It says who answered, and which scopes the key lacks if the API tells. */
  identify(api: Api): Promise<{ summary: string; lacking?: string[] }>;
  /** What to add when a required setting is missing, given the namespace's other settings. */
  hint?(isSet: (key: string) => boolean): string | undefined;
}

/** Looks up `namespace:key` in the stack's config, or in the inputs of an explicit provider. */
export type Config = (key: string) => string | undefined;

/** The input that marks an explicit provider. Its value is the provider's namespace. */
export const EXPLICIT_PROVIDER = "hostkit:provider";
/** An explicit provider sees no stack config, so it is handed the addresses from there under this prefix. */
export const FROM_STACK = "stack:";

export interface FoundSetting {
  value: string;
  /** Where it came from, in words. */
  source: string;
}

export function environmentName(namespace: string, key: string): string {
  return `${namespace}_${key.replace(/[A-Z]/g, "_$&")}`.toUpperCase();
}

function found(value: unknown, source: string): FoundSetting | undefined {
  const text = String(value ?? "").trim();
  return text ? { value: text, source } : undefined;
}

/** The settings that are set, and where each was found. */
export function findSettings(kind: ApiKind, config: Config): Record<string, FoundSetting> {
  const explicit = config(EXPLICIT_PROVIDER) !== undefined;
  const own = (key: string): FoundSetting | undefined =>
    found(config(`${kind.namespace}:${key}`), explicit ? "the provider" : `stack config ${kind.namespace}:${key}`);
  const entries = Object.entries(kind.settings);
  const ownAddress = entries.some(([key, { role }]) => role === "address" && own(key));

  return Object.fromEntries(
    entries.flatMap(([key, { role }]) => {
      const variable = environmentName(kind.namespace, key);
      const borrowed =
        explicit && (role === "credential" || ownAddress)
          ? undefined
          : (found(config(`${FROM_STACK}${kind.namespace}:${key}`), "stack config") ??
            found(process.env[variable], `environment ${variable}`));
      const setting = own(key) ?? borrowed;
      return setting ? [[key, setting]] : [];
    }),
  );
}

/** Pulumi hands an ESC environment's variables only to what it starts itself. Its `pulumiConfig` is stack config. */
export const ESC_ADVICE =
  "With Pulumi ESC, put settings under pulumiConfig. Its environmentVariables reach a pulumi-hostkit command only through `pulumi env run ENVIRONMENT -- COMMAND`.";

/** The values of an API's settings, or an error that says how to supply the missing ones. */
export function requireSettings(kind: ApiKind, config: Config): Record<string, string> {
  const { namespace, title } = kind;
  const provider = config(EXPLICIT_PROVIDER);
  if (provider !== undefined && provider !== namespace) {
    refuse(
      `This ${title} resource was given a ${provider}.Provider, or inherited one. Give it a ${namespace}.Provider.`,
    );
  }
  const settings = findSettings(kind, config);
  const missing = Object.entries(kind.settings).filter(([key, { required }]) => required && !settings[key]);
  if (missing.length === 0) return Object.fromEntries(Object.entries(settings).map(([key, { value }]) => [key, value]));

  const remedies = missing.map(([key, { role }]) =>
    provider
      ? `Pass ${key} to new ${namespace}.Provider(...), which never borrows a credential.`
      : `Run \`pulumi config set ${role === "credential" ? "--secret " : ""}${namespace}:${key}\`, or set ${environmentName(namespace, key)}.`,
  );
  const hint = kind.hint?.((key) =>
    Boolean(config(`${namespace}:${key}`) ?? (provider ? undefined : process.env[environmentName(namespace, key)])),
  );
  const misspelt = missing.flatMap(([key]) =>
    [key.toLowerCase(), key.replace(/[A-Z]/g, "_$&").toLowerCase(), key.replace(/[A-Z]/g, "-$&").toLowerCase()]
      .filter((typed) => typed !== key && config(`${namespace}:${typed}`) !== undefined)
      .map((typed) => `The config has ${namespace}:${typed}, which must be spelt ${namespace}:${key}.`),
  );
  const lacking = `${title} needs ${missing.map(([key]) => key).join(" and ")}.`;
  return refuse(
    [lacking, ...misspelt, ...remedies, ...(hint ? [hint] : []), ...(provider ? [] : [ESC_ADVICE])].join("\n"),
  );
}

/** The engine ignores a vendor's name in `pulumi:disable-default-providers`, so that setting is enforced here. */
export function requireDefaultAllowed(namespace: string, config: Config): void {
  const disabled = config("pulumi:disable-default-providers") ?? "";
  if (![namespace, "pulumi-nodejs", "*"].some((name) => disabled.includes(JSON.stringify(name)))) return;
  refuse(`pulumi:disable-default-providers covers ${namespace}.\nPass a ${namespace}.Provider as the provider option.`);
}

/** An API's settings from the environment alone. */
export function settingsFromEnvironment(kind: ApiKind): Record<string, string> {
  return requireSettings(kind, () => undefined);
}
