/** `8.2` for `8.2`, `82` or `PHP 8.2`. Throws, with the reason and any `otherChoices`, on anything else. */
export function phpNumber(typed: string, otherChoices = ""): string {
  const version = typed.trim().replace(/^php[ -]?/i, "");
  if (!/^\d\.?\d$/.test(version)) throw new Error(`must be a version such as "8.2"${otherChoices}`);
  return `${version[0]}.${version.at(-1)}`;
}
