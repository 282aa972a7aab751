import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Imports go one way: each layer lists the folders that it must not reach into. */
const layer = (files, folders, packages = []) => ({
  files,
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          { regex: `^(\\.\\./)+(provider/)?(${folders.join("|")})(/|$)`, message: "See docs/architecture.md." },
          { group: ["pulumi-hostkit", "pulumi-hostkit/*", ...packages] },
        ],
      },
    ],
  },
});
const above = ["resources", "cli", "sandbox"];

export default tseslint.config(
  { ignores: ["dist", "tests/fixtures"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    ignores: ["tests/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["**/*.js"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  layer(["sandbox/**"], ["provider", "resources", "cli"]),
  layer(["resources/**"], ["cli", "sandbox"]),
  layer(["provider/lifecycle/**"], [...above, "clients"]),
  layer(["provider/clients/**"], [...above, "lifecycle"], ["@pulumi/*"]),
  layer(["provider/http/**", "provider/signing/**"], [...above, "lifecycle", "clients"], ["@pulumi/*"]),
);
