import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";
import * as imports from "./scripts/lint/imports.mjs";

const inProvider = (...names) => names.map((name) => `provider/${name}`);
const ground = inProvider("errors.ts", "settings.ts", "text/");
const lower = [...ground, ...inProvider("declaration/", "state/")];
const forResources = [
  ...ground,
  ...inProvider("declaration/index.ts", "declaration/types.ts", "clients/", "dns/", "bundle/", "http/"),
  ...inProvider("program/resource-class.ts", "program/provider-class.ts", "program/lookup.ts"),
  "resources/shared/",
];
const vendors = ["baota", "hostdime", "lunanode", "panelica", "pebblehost"];

/** What each folder may import, beside its own files. */
const rooms = {
  "provider/": ground,
  "provider/text/": [],
  "provider/signing/": [],
  "provider/dns/": ground,
  "provider/bundle/": ground,
  "provider/http/": ground,
  "provider/clients/": [...ground, ...inProvider("http/", "signing/")],
  "provider/declaration/": ground,
  "provider/state/": lower,
  "provider/plan/": lower,
  "provider/apply/": [...lower, ...inProvider("plan/", "http/", "run-notes.ts")],
  "provider/host/": [
    ...lower,
    ...inProvider("plan/", "apply/", "http/", "pulumi-cli.ts", "preview-channel.ts", "run-notes.ts"),
  ],
  "provider/program/": [
    ...lower,
    ...inProvider("plan/", "apply/account.ts", "http/locks.ts", "preview-channel.ts", "run-notes.ts"),
  ],
  ...Object.fromEntries([...vendors, "shared"].map((folder) => [`resources/${folder}/`, forResources])),
  "cli/": ["provider/", "resources/", "sandbox/"],
  "sandbox/": [],
};

const self = { group: ["pulumi-hostkit", "pulumi-hostkit/*"], message: "Use a relative path." };
const runtime = { group: ["@pulumi/*"], allowTypeImports: true, message: "Only provider/program knows the runtime." };
const impure = {
  group: ["node:*", "!node:util", "!node:crypto", "undici"],
  message: "No network, disk or clock here.",
};
const HIDDEN = "/^__(label|options|partly|state|memo)$/";
const hiddenKeys = [`Identifier[name=${HIDDEN}]`, `Literal[value=${HIDDEN}]`].map((selector) => ({
  selector,
  message: "Only program/, host/ and state/ know the hidden keys. Use what state/encoding.ts decodes.",
}));
const without = (...patterns) => ({ "@typescript-eslint/no-restricted-imports": ["error", { patterns }] });

export default tseslint.config(
  { ignores: ["dist", "tests/fixtures"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { "no-nested-ternary": "error" } },
  {
    files: ["**/*.ts"],
    plugins: { imports },
    rules: { "imports/no-cycle": "error", "imports/direction": ["error", rooms] },
  },
  {
    files: ["**/*.ts"],
    ignores: ["tests/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["**/*.js"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  { files: ["{provider,resources,cli,sandbox}/**"], rules: without(self, runtime) },
  { files: ["provider/program/**"], rules: without(self) },
  {
    files: ["provider/{plan,state}/**"],
    rules: {
      ...without(self, runtime, impure),
      "no-restricted-globals": ["error", "Date", "performance", "fetch", "process", "setTimeout"],
    },
  },
  {
    files: ["provider/{plan,apply}/**", "resources/**", "cli/**"],
    rules: { "no-restricted-syntax": ["error", ...hiddenKeys] },
  },
  {
    files: ["resources/**"],
    rules: { "@typescript-eslint/consistent-type-assertions": ["error", { assertionStyle: "never" }] },
  },
);
