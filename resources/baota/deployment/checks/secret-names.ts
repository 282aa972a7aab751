// The names of files that usually hold settings or secrets. Both JavaScript and `grep -E` read these patterns.

const IN_A_NAME = "[^/]*";
const SETTINGS = "(ya?ml|toml|ini|conf|cfg|properties|json)";

/** Matches a path that begins with a slash, in any case, and an editor's copy of it. */
export const SECRET = `(${[
  `/\\.env${IN_A_NAME}|\\.env`,
  // Keys, and the logins of common tools.
  "\\.(key|pem|p12|pfx|jks)|/id_(rsa|ecdsa|ed25519)|/\\.(htpasswd|netrc|npmrc|pgpass|git-credentials)|/auth\\.json",
  "\\.(sql|sql\\.gz|sqlite3?|db)",
  `/(config|secrets?)/.*\\.(${SETTINGS}|php)`,
  `/(config|configuration|(app)?settings|application|database|secrets?|credentials)([._-]${IN_A_NAME})?\\.${SETTINGS}`,
  "/((wp-)?config(\\.inc)?|configuration|settings)\\.(php|py)",
].join("|")})(~|\\.(bak|old|orig|save))?$`;

/** Samples, certificates, translations, and other people's packages. */
export const NOT_SECRET =
  "[.-](example|sample|dist|template)$|(cert|chain|pub|public)\\.pem$|/(locales?|lang|i18n|vendor|node_modules)/";

const [secret, notSecret] = [RegExp(SECRET, "i"), RegExp(NOT_SECRET, "i")];

export function looksSecret(path: string): boolean {
  return secret.test(`/${path}`) && !notSecret.test(`/${path}`);
}
